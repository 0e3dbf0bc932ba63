#!/usr/bin/env node
import { EXIT } from "./exit-codes";
import { runProgram } from "./program";
import { finish, writeError } from "./streams";

process.on("uncaughtException", (error) => {
  writeError(error.message);
  void finish(EXIT.fault);
});

await finish(await runProgram(process.argv.slice(2)));
