import { count, type StochasticModel } from "@io/core-lp/kit";
import { gunzipIfNeeded } from "../bytes/gzip";
import type { Reading, Source } from "../bytes/source";
import { decodeText } from "../bytes/text";
import { readMps } from "../models/mps/read";
import { describeSizes } from "../models/read-model";
import type { FileRecord } from "../problem/file-aware";
import { readDistances } from "./distances";
import { readPeriods, requireStaircase } from "./periods";
import { StochReader } from "./scenarios";
import { SmpsFile } from "./smps-file";

/** The files of one stochastic program. */
export interface SmpsSources {
  readonly core: Source;
  readonly time: Source;
  readonly stoch: Source;
  readonly dro?: Source;
}

type FileReading = Omit<FileRecord, "key">;

const textOf = async (source: Source): Promise<Reading<string>> => decodeText(await gunzipIfNeeded(source));

/** As `readSmps`, and says how each file was read. */
export async function readSmpsFiles(sources: SmpsSources): Promise<{ data: StochasticModel; files: FileReading[] }> {
  const coreText = await textOf(sources.core);
  const core = readMps(coreText.data, sources.core.name);
  const files: FileReading[] = [
    {
      file: sources.core.name,
      description: `${core.description}: ${describeSizes(core.data)}`,
      warnings: [...coreText.warnings, ...core.warnings],
    },
  ];
  async function read<Data>(
    source: Source,
    parse: (file: SmpsFile) => Data,
    describe: (data: Data) => string,
  ): Promise<Data> {
    const text = await textOf(source);
    const file = new SmpsFile(source.name, text.data);
    const data = parse(file);
    files.push({ file: source.name, description: describe(data), warnings: [...text.warnings, ...file.warnings] });
    return data;
  }

  const periods = await read(
    sources.time,
    (file) => readPeriods(file, core),
    ({ first }) =>
      `two periods, the first with ${count(first.variables.length, "variable")} and ${count(first.constraints.length, "constraint")}`,
  );
  requireStaircase(core, periods, sources.core.name, sources.time.name);
  const distribution = await read(
    sources.stoch,
    (file) => new StochReader(file, core, periods).read(!sources.dro),
    ({ scenarios, entries }) =>
      `${count(scenarios.length, "scenario")} of ${count(entries.length, "random entry", "random entries")}`,
  );
  const samples =
    sources.dro &&
    (await read(
      sources.dro,
      (file) => readDistances(file, distribution.scenarios.length),
      ({ weights }) => `weights of ${count(weights.length, "sample")}, and each scenario's distances to them`,
    ));
  return { data: { core: core.data, firstPeriod: periods.first, ...distribution, ...(samples && { samples }) }, files };
}

/**
 * Reads a stochastic program in two periods from its SMPS files, gzipped or not.
 *
 * @example
 * const { data } = await readSmps({ core, time, stoch }); // each is { name, bytes }
 * const result = await twoStageLinear.solve({ smps: data });
 */
export async function readSmps(sources: SmpsSources): Promise<Reading<StochasticModel>> {
  const { data, files } = await readSmpsFiles(sources);
  return {
    data,
    description: files.map(({ description }) => description).join("; "),
    warnings: files.flatMap(({ warnings }) => warnings),
  };
}
