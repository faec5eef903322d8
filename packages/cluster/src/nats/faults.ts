import { JetStreamApiError } from "@nats-io/jetstream";
import { errors } from "@nats-io/transport-node";

/** Why the server refuses a request, where that is more than an outage. Only a full store can mend by itself. */
export interface Fault {
  readonly kind: "denied" | "full" | "gone";
  readonly message: string;
}

/** The server's `err_code`s. */
export const API_ERROR = {
  accountResourcesExceeded: 10002,
  noSuitablePeers: 10005,
  unavailable: 10008,
  insufficientResources: 10023,
  insufficientStorage: 10047,
  streamNotFound: 10059,
  storeFailed: 10077,
  maxBytesRequired: 10113,
  maxBytesTooLarge: 10122,
};
const FULL = [API_ERROR.accountResourcesExceeded, API_ERROR.insufficientResources, API_ERROR.storeFailed];

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The client wraps errors in others. */
function causeOf<Cause>(error: unknown, type: abstract new (...args: never[]) => Cause): Cause | undefined {
  if (error instanceof type) return error;
  return error instanceof Error ? causeOf(error.cause, type) : undefined;
}

export const apiErrorOf = (error: unknown): number | undefined => causeOf(error, JetStreamApiError)?.code;

/** Whether nothing on the server listens to the request's subject. */
export const hasNoResponders = (error: unknown): boolean => causeOf(error, errors.NoRespondersError) !== undefined;

/** What a cluster answers while it elects a leader. */
export const isLeaderless = (error: unknown): boolean =>
  apiErrorOf(error) === API_ERROR.unavailable || error instanceof errors.TimeoutError;

export function diagnose(error: unknown, address: string): Fault | null {
  const denial = causeOf(error, errors.PermissionViolationError);
  if (denial) {
    // An inbox's name is random below its prefix.
    const subject = denial.subject.replace(/^(_INBOX\.(agent-\d+\.)?).*/, "$1>");
    const operation = denial.operation === "publish" ? "publish" : "subscribe";
    return { kind: "denied", message: `this user has no permission to ${operation} to ${subject} at ${address}` };
  }
  const code = apiErrorOf(error) ?? 0;
  if (FULL.includes(code)) {
    return { kind: "full", message: `the JetStream store at ${address} is full (${messageOf(error)})` };
  }
  if (code !== API_ERROR.streamNotFound) return null;
  return { kind: "gone", message: `the run's stream is gone from ${address}: it was deleted, or the storage was lost` };
}
