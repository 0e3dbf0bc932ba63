import { existsSync } from "node:fs";
import { join } from "node:path";
import type { IndexedModel } from "@io/core-lp";
import { readModel } from "@io/formats";
import { readSource } from "@io/formats/node";

/** A public MPS file from the user's folder, packed or not. */
export async function readPublicModel(name: string, folder = "."): Promise<IndexedModel> {
  const plain = join(folder, `${name}.mps`);
  return (await readModel(await readSource(existsSync(`${plain}.gz`) ? `${plain}.gz` : plain))).data;
}
