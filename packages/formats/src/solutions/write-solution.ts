import type { Vector } from "@io/core-lp/kit";
import { someNames } from "@io/core-lp/kit";
import type { Writing } from "../bytes/source";
import { ALL_ZERO, QUOTED_NAMES } from "./plain";

/** Whether a name would be lost, cut or taken for a comment on a line of its own. */
const needsQuotes = (name: string): boolean => /^$|^[\s#"]|^=(obj|infeas)=|\s$|[\p{Cc}\p{Cs}\u00a0]/u.test(name);

/** The reader takes a no-break space, which comes with pasted text, for a space. */
const inQuotes = (name: string): string => JSON.stringify(name).replaceAll("\u00a0", "\\u00a0");

/**
 * Writes a solution in Gurobi's layout, which reads back the same whatever the names.
 *
 * @example
 * writeSolution({ chairs: 20, tables: 5 }, 85); // "# Objective value = 85\nchairs 20\ntables 5\n"
 */
export function writeSolution(solution: Vector, objective: number | null): Writing {
  const entries = Object.entries(solution);
  const quoted = Object.keys(solution).filter(needsQuotes);
  const lines = [
    objective === null ? "# Solution" : `# Objective value = ${objective}`,
    ...(entries.length === 0 ? [ALL_ZERO] : []),
    ...(quoted.length > 0 ? [QUOTED_NAMES] : []),
    ...entries.map(([name, value]) => `${needsQuotes(name) ? inQuotes(name) : name} ${value}`),
  ];
  const warning = `These names were written in double quotes, which other programs do not remove: ${someNames(quoted)}.`;
  return { bytes: new TextEncoder().encode(`${lines.join("\n")}\n`), warnings: quoted.length > 0 ? [warning] : [] };
}
