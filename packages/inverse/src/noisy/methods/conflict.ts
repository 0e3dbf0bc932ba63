import { CUT_SHORT, unlessCutShort } from "../../polyhedra/cut-short";
import type { Conflict } from "../fits/judge";
import { straysOf } from "../fits/strays";
import type { Part } from "./parts";
import { polish } from "./polish";
import { boundOf, type Fitter, joinedFit, membersOf, type Standing, type Workshop } from "./standing";

// The experiments are kept in parts, at first of one each, and each part is fitted exactly on its own. The parts' losses sum
// to a bound (Lemma 3), and if their cones meet, together they are the best fit. While they do not, the parts that a minimal
// conflict touches are merged and fitted again.
//
// A round sets aside the experiments of each conflict that it finds, until the cones of the rest meet. So it merges several
// groups, which are fitted at the same time, and the costs that explain the rest give a valid fit of all.

/** Past this gap the proof may be far off, as it is with a stray experiment, so the best fit is polished first. */
const WIDE_GAP = 0.08;

/** The parts, joined into groups by the conflicts. */
function groupsOf(parts: readonly Part[], conflicts: readonly Conflict[]): Part[][] {
  const groupOf = new Map(parts.map((part) => [part, [part]]));
  const partOf = new Map(parts.flatMap((part) => membersOf(part).map((member) => [member, part])));
  for (const conflict of conflicts) {
    const joined = [
      ...new Set(conflict.flatMap(({ experiment }) => groupOf.get(partOf.get(experiment) as Part) ?? [])),
    ];
    for (const part of joined) groupOf.set(part, joined);
  }
  return [...new Set(groupOf.values())];
}

function conflictsWithin(members: readonly number[], conflicts: readonly Conflict[]): Conflict[] {
  const isMember = new Set(members);
  return conflicts.filter((conflict) => conflict.every(({ experiment }) => isMember.has(experiment)));
}

export function conflict(shop: Workshop): Fitter {
  const { judge } = shop;
  let parts: Part[] = [];
  let isPolished = false;

  async function findConflicts(standing: Standing): Promise<Conflict[]> {
    const [fit, found] = [joinedFit(parts), [] as Conflict[]];
    for (let rest = fit; rest.length > 0; ) {
      const { witness, conflict } = await judge.judge(rest, standing.rank);
      if (witness) {
        if (found.length > 0) await standing.tryCosts(witness, fit);
        break;
      }
      if (conflict.length === 0) throw CUT_SHORT;
      found.push(conflict);
      rest = rest.filter((placement) => !conflict.some(({ experiment }) => experiment === placement.experiment));
    }
    return found;
  }

  async function merge(standing: Standing, found: readonly Conflict[]): Promise<Part[]> {
    const groups = groupsOf(parts, found);
    const untouched = groups.filter((group) => group.length === 1).flat();
    const requests = groups
      .filter((group) => group.length > 1)
      .map((group) => {
        const members = group.flatMap(membersOf);
        const conflicts = [...group.flatMap((part) => part.conflicts), ...conflictsWithin(members, found)];
        return { ...standing.requestFor(members, boundOf(group)), conflicts };
      });
    if (requests.length === 0) throw CUT_SHORT;
    return [...untouched, ...(await standing.fitParts(requests, untouched))];
  }

  return async (standing) => {
    parts = [...parts, ...(await standing.fitNewcomers(parts))];
    for (;;) {
      const found = await findConflicts(standing);
      if (found.length === 0) return parts;
      if (!isPolished && (standing.gap > WIDE_GAP || straysOf(shop.scene, standing.best).length > 0)) {
        isPolished = true;
        await unlessCutShort(() => polish(standing, shop));
      }
      if (standing.isCloseEnough) return standing.asParts();
      parts = await merge(standing, found);
    }
  };
}
