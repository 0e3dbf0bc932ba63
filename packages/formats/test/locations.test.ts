import { createRandom } from "@io/core-lp/kit";
import { parseOrlib, writeGeoJson } from "@io/formats";
import { describe, expect, it } from "vitest";

describe("OR-Library files", () => {
  const FILE = " 2 2\n 50 7500.\n 30 0.\n 10\n 40. 25\n 0 3 4\n";

  it("give the cost of a unit, whatever the white space", () => {
    const tables = parseOrlib(FILE);
    expect(tables).toEqual({
      sites: [
        { id: "s1", capacity: 50, fixedCost: 7500 },
        { id: "s2", capacity: 30, fixedCost: 0 },
      ],
      customers: [
        { id: "c1", demand: 10 },
        { id: "c2", demand: 0 },
      ],
      costs: [4, 2.5, 0, 0].map((cost, lane) => ({
        site: `s${(lane % 2) + 1}`,
        customer: `c${(lane >> 1) + 1}`,
        cost,
      })),
    });
    for (const space of ["\r\n", "\t", "\r"]) expect(parseOrlib(FILE.replace(/\s+/g, space))).toEqual(tables);
  });

  it("may leave the capacities open", () => {
    expect(parseOrlib("1 1 capacity 5 2 8").sites).toEqual([{ id: "s1", fixedCost: 5 }]);
  });

  it.each([
    [FILE.slice(0, -3), /cap.txt, line 6: the file is truncated: it ends before the cost from s2 to c2/],
    [FILE.replace("25", "abc"), /line 5: expected the cost from s2 to c1, but got "abc"/],
    [FILE.replace("10", "-10"), /line 4: the demand of c1 must be at least 0/],
    [FILE.replace("50", "1e20"), /line 2: .*magnitude/],
    [`${FILE}9`, /line 7: "9" follows the last customer/],
    ["2.5 2", /number of sites must be whole/],
    ["90000 90000", /cells/],
  ])("are refused with their line: %#", (text, message) => {
    expect(() => parseOrlib(text, "cap.txt")).toThrow(message);
  });

  it("are refused if any word is missing", () => {
    const [random, words] = [createRandom(1), FILE.trim().split(/\s+/)];
    for (let trial = 0; trial < 20; trial++) {
      expect(() => parseOrlib(words.toSpliced(random.integer(0, words.length - 1), 1).join(" "))).toThrow();
    }
  });
});

describe("GeoJSON", () => {
  const write = (surface, places, unplaced = 0) => {
    const { bytes, warnings } = writeGeoJson({ surface, features: [{ places, facts: { id: '"</a>\n' } }], unplaced });
    return { ...JSON.parse(new TextDecoder().decode(bytes)).features[0], warnings };
  };

  it("has the longitude first, and keeps text as it is", () => {
    expect(write("globe", [[350, 50]])).toEqual({
      type: "Feature",
      geometry: { type: "Point", coordinates: [-10, 50] },
      properties: { id: '"</a>\n' },
      warnings: [],
    });
  });

  it("cuts a line at the date line", () => {
    expect(
      write("globe", [
        [179, 0],
        [-177, 8],
      ]).geometry,
    ).toEqual({
      type: "MultiLineString",
      coordinates: [
        [
          [179, 0],
          [180, 2],
        ],
        [
          [-180, 2],
          [-177, 8],
        ],
      ],
    });
  });

  it("leaves the plane as it is, and says so", () => {
    const places = [
      [0, 0],
      [5000, 7],
    ];
    expect(write("plane", places, 2)).toMatchObject({
      geometry: { type: "LineString", coordinates: places },
      warnings: [expect.stringContaining("coordinate system"), expect.stringContaining("2 points")],
    });
  });
});
