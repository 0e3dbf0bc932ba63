packages:
  - packages/*
  - apps/*

engineStrict: true
onlyBuiltDependencies:
  - esbuild
