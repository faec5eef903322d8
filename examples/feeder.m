function mpc = feeder
%FEEDER  An invented 11 kV network of a valley town: two substations, a solar farm and four open ties.
%   tree-admm solve examples/feeder.m

mpc.version = '2';
mpc.baseMVA = 10;

%% Loads are in kW and kvar here, and converted at the end.
%	bus	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	100	3	0	0	0	0	1	1	0	11	1	1.05	0.95;
	101	1	420	160	0	0	1	1	0	11	1	1.05	0.95;
	102	1	650	280	0	0	1	1	0	11	1	1.05	0.95;
	103	1	380	120	0	0	1	1	0	11	1	1.05	0.95;
	104	1	900	460	0	0	1	1	0	11	1	1.05	0.95;
	105	1	510	190	0	0	1	1	0	11	1	1.05	0.95;
	106	1	260	90	0	0	1	1	0	11	1	1.05	0.95;
	111	1	340	110	0	0	1	1	0	11	1	1.05	0.95;
	112	1	720	350	0	0	1	1	0	11	1	1.05	0.95;
	113	1	290	100	0	0	1	1	0	11	1	1.05	0.95;
	114	1	180	60	0	0	1	1	0	11	1	1.05	0.95;
	200	3	0	0	0	0	1	1	0	11	1	1.05	0.95;
	201	1	310	120	0	0	1	1	0	11	1	1.05	0.95;
	202	1	450	170	0	0	1	1	0	11	1	1.05	0.95;
	203	1	20	5	0	0	1	1	0	11	1	1.05	0.95;
	204	1	240	80	0	0	1	1	0	11	1	1.05	0.95;
];

mpc.bus_name = {
	'North substation'; 'Market'; 'Hospital'; 'School'; 'Sawmill'; 'Riverside'; 'Ferry';
	'Station'; 'Dairy'; 'Hillside'; 'Quarry';
	'South substation'; 'Orchard'; 'Waterworks'; 'Solar farm'; 'Campsite';
};

%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	100	0	0	10	-10	1.02	10	1	10	0;
	200	0	0	10	-10	1.02	10	1	10	0;
	203	0.6	0	0	0	1	10	1	0.8	0;
];

%% Impedances are in ohms here, and converted at the end.
%	from	to	r	x	b	rateA	rateB	rateC	ratio	angle	status
mpc.branch = [
	100	101	0.38	0.42	0	5	0	0	0	0	1;
	101	102	0.45	0.47	0	5	0	0	0	0	1;
	102	103	0.62	0.51	0	3	0	0	0	0	1;
	103	104	0.88	0.66	0	3	0	0	0	0	1;
	104	105	0.95	0.60	0	2	0	0	0	0	1;
	105	106	1.10	0.64	0	2	0	0	0	0	1;
	100	111	0.52	0.55	0	4	0	0	0	0	1;
	111	112	0.74	0.58	0	3	0	0	0	0	1;
	112	113	1.05	0.62	0	2	0	0	0	0	1;
	113	114	1.30	0.70	0	2	0	0	0	0	1;
	200	201	0.41	0.46	0	4	0	0	0	0	1;
	201	202	0.57	0.50	0	3	0	0	0	0	1;
	202	203	0.69	0.53	0	3	0	0	0	0	1;
	201	204	0.92	0.59	0	2	0	0	0	0	1;
	203	105	0.83	0.57	0	2	0	0	0	0	0;
	204	114	1.15	0.66	0	2	0	0	0	0	0;
	112	103	0.78	0.55	0	2	0	0	0	0	0;
	202	106	1.40	0.75	0	2	0	0	0	0	0;
];

define_constants;
mpc.bus(:, [PD QD]) = mpc.bus(:, [PD QD]) / 1000;
mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R BR_X]) / (11^2 / mpc.baseMVA);
