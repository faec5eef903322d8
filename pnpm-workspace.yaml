packages:
  - packages/*
  - bench
  - examples
ignoredBuiltDependencies:
  - esbuild
# So that a script in the root of a clone can import the packages.
publicHoistPattern:
  - "@tree-admm/*"
