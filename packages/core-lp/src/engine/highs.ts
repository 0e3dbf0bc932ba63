import type { Highs } from "highs";
import { ioError } from "../base/errors";
import { count } from "../base/words";
import type { Program } from "../model/program";
import type { Engine, EngineModel } from "./engine";
import { HighsModel } from "./highs-model";

let current: Promise<Engine> | undefined;

function describeSize({ costs, rowLower, rows }: Program): string {
  return `${count(costs.length, "variable")}, ${count(rowLower.length, "constraint")} and ${count(rows.values.length, "nonzero")}`;
}

/** A trap, or a failed allocation that HiGHS or its wrapper reports by throwing. */
const isAbort = (error: unknown): boolean =>
  error instanceof WebAssembly.RuntimeError || /bad_alloc|out of memory|unable to allocate/i.test(String(error));

/** A trap other than the abort that ends a failed allocation. */
const isCrash = (error: unknown): boolean => error instanceof WebAssembly.RuntimeError && !/abort/i.test(error.message);

/** An engine on one instance of HiGHS. After an abort the instance is never called again, as its heap is suspect. */
function engineOn(highs: Highs): Engine {
  let aborted = false;
  let crashed = false;
  return {
    hasCrashed: () => crashed,
    successor: loadEngine,
    load(program, settings): EngineModel {
      const guarded = <Value>(action: () => Value): Value => {
        try {
          if (!aborted) return action();
        } catch (error) {
          if (!isAbort(error)) {
            if (!(error instanceof highs.errors.HighsError)) throw error;
            throw ioError("solver-failure", "the engine refused a model; its numbers may differ too much in size");
          }
          if (!aborted) current = undefined;
          aborted = true;
          crashed = isCrash(error);
        }
        const cause = crashed
          ? "that is a fault in HiGHS, which other units may avoid"
          : "its 2 GiB of memory have most likely run out";
        throw ioError("engine-aborted", `the engine aborted on a model of ${describeSize(program)}; ${cause}`);
      };
      const model = guarded(() => new HighsModel(highs, program, settings));
      return {
        setCosts: (costs) => guarded(() => model.setCosts(costs)),
        setBounds: (lower, upper) => guarded(() => model.setBounds(lower, upper)),
        setRowBounds: (lower, upper) => guarded(() => model.setRowBounds(lower, upper)),
        addRows: (rows) => guarded(() => model.addRows(rows)),
        addColumns: (lower, upper) => guarded(() => model.addColumns(lower, upper)),
        removeRows: (positions) => guarded(() => model.removeRows(positions)),
        solve: (request) => guarded(() => model.solve(request)),
        infeasibilityRay: () => guarded(() => model.infeasibilityRay()),
        tableauWeights: (column) => guarded(() => model.tableauWeights(column)),
        basis: () => guarded(() => model.basis()),
        close: () => (aborted ? undefined : guarded(() => model.close())),
      };
    },
  };
}

/** This thread's engine. It loads on first use, and again after an abort or a failed load. */
export function loadEngine(): Promise<Engine> {
  current ??= import("highs")
    .then((module) => module.default())
    .then(engineOn, (error: unknown) => {
      current = undefined;
      throw error;
    });
  return current;
}
