/** Thrown when a limit, or rounding errors, end a solve that the caller cannot do without. */
export const CUT_SHORT = Symbol("cut short");

/** Gives nothing if the work was cut short. */
export async function unlessCutShort<Value>(work: () => Promise<Value>): Promise<Value | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error === CUT_SHORT) return undefined;
    throw error;
  }
}
