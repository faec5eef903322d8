packages:
  - packages/*
  - bench
  - examples
ignoredBuiltDependencies:
  - esbuild
