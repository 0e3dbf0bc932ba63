import type { WeightMethod } from "../search";

// Algorithm 3 of Smith and Boutilier, after Moghaddass and Terekhov, and their Algorithm 2 for a relative loss. It ends
// when the loss and the bound meet.

export const cuttingPlane: WeightMethod = {
  summary: "The baseline: always tries the weights that the known rivals make look best.",
  async search(search) {
    if (await search.begin()) await search.close(({ weights }) => search.query(weights));
  },
};
