import { extendHistory } from "@io/report";
import { drawReport, renderHtml } from "@io/report/html";
import { parseHTML } from "linkedom";
import { describe, expect, test } from "vitest";

const RESULT = {
  problem: "core-lp/model",
  method: "simplex",
  version: 1,
  status: "optimal",
  objective: 12,
  bound: 12,
  gap: 0,
  warnings: [],
  stats: { seconds: 3, iterations: 1, solverCalls: 1, stopReason: "finished" },
};
const times = (length, make) => Array.from({ length }, (_, index) => make(index));

async function open({ result, view, ...rest } = {}) {
  const html = await renderHtml({
    result: { ...RESULT, ...result },
    view: { headline: "The optimum is 12.", facts: [], tables: [], charts: [], ...view },
    ...rest,
  });
  const { document } = parseHTML(html);
  const all = (selector) => [...document.querySelectorAll(selector)];
  return { html, all, texts: (selector) => all(selector).map((element) => element.textContent) };
}

/** The page of one chart, and a search in its wide picture. */
async function draw(chart) {
  const page = await open({ view: { charts: [{ title: "Chart", ...chart }] } });
  expect(page.html).not.toMatch(/NaN|Infinity|undefined/);
  const find = (selector) => page.all(`.picture:last-child ${selector}`);
  const numbers = (selector, name) => find(selector).map((element) => Number(element.getAttribute(name)));
  const words = () => find("text").map((element) => element.lastChild.textContent);
  return { ...page, find, numbers, words };
}

const bars = (values, more) => ({
  type: "bars",
  axis: { label: "units" },
  labels: values.map((_, row) => `row ${row}`),
  series: [{ name: "Value", values }],
  ...more,
});
const plane = (layers, more) => ({ type: "plane", x: { label: "x" }, y: { label: "y" }, layers, ...more });
const network = (places, pairs, more) => ({
  type: "network",
  series: [{ name: "Link" }, { name: "Node" }],
  nodes: places.map((place, node) => ({ label: `n${node}`, series: "Node", place })),
  links: pairs.map(([from, to]) => ({ from, to, series: "Link" })),
  ...more,
});

describe("the page", () => {
  test("holds the answer, its status, bound, warnings, checks and tables", async () => {
    const { texts } = await open({
      result: { status: "feasible", bound: 9, gap: 0.25, warnings: ["Time ran out."] },
      view: { tables: [{ title: "Plan", columns: ["name", "value"], rows: [["chairs", 4]] }] },
      verdict: {
        ok: true,
        checks: [
          { name: "rows", outcome: "passed", detail: "All hold." },
          { name: "optimality", outcome: "unchecked", detail: "No proof." },
        ],
      },
    });
    expect(texts("h1")).toEqual(["The optimum is 12."]);
    expect(texts(".badges .badge")).toEqual(["Valid, not proven best", "1 check passed, 1 not made"]);
    expect(texts(".facts div")).toEqual(expect.arrayContaining(["Statusfeasible", "Bound9", "Gap25%"]));
    expect(texts(".notice")).toEqual(["Time ran out."]);
    expect(texts(".checks li")).toEqual(["passedrows All hold.", "uncheckedoptimality No proof."]);
    expect(texts("details[open] td")).toEqual(["chairs", "4"]);
  });

  test("does not call a result proven once a check has failed, nor checked without a verdict", async () => {
    const failed = await open({ verdict: { ok: false, checks: [{ name: "rows", outcome: "failed", detail: "No." }] } });
    expect(failed.texts(".badges .badge")).toEqual(["Checks failed"]);
    expect(failed.texts("header .notice")[0]).toContain("Do not act");
    expect((await open()).html).toContain("has not been checked");
  });

  test("says why a result without an answer has no picture", async () => {
    const excuses = async (status, charts) => (await open({ result: { status }, view: { charts } })).texts(".blank");
    expect(await excuses("infeasible", [bars([])])).toEqual([expect.stringContaining("no answer meets every")]);
    expect(await excuses("infeasible", [bars([1], { title: "Shortfall" })])).toEqual([]);
    expect(await excuses("optimal", [])).toEqual([]);
  });

  test.each([
    '</title></style></text></svg><script>alert(1)</script><img src="x">',
    '" onload="alert(1)',
    "&lt;b&gt; &amp; <!-- `a` $&",
    "__proto__",
    "url(#a)",
  ])("keeps the name %s as text", async (name) => {
    const point = { x: 1, y: 2, label: name };
    const titled = { title: name, note: name };
    const charts = [
      bars([1], { ...titled, labels: [name], axis: { label: name }, stacked: true, series: [{ name, values: [1] }] }),
      {
        type: "shifts",
        ...titled,
        axis: { label: name },
        names: [name, name],
        rows: [{ label: name, from: 1, to: 2 }],
      },
      plane([{ name, mark: "dots", points: [point] }], { ...titled, x: { label: name }, y: { label: name } }),
      {
        type: "network",
        ...titled,
        series: [{ name }],
        nodes: times(2, () => ({ label: name, series: name })),
        links: [{ from: 0, to: 1, series: name, label: name }],
      },
    ];
    const { all, texts } = await open({
      result: { warnings: [name] },
      view: {
        headline: name,
        facts: [{ label: name, value: name }],
        tables: [{ title: name, columns: [name], rows: [[name]] }],
        charts,
      },
      verdict: { ok: true, checks: [{ name, outcome: "passed", detail: name }] },
    });
    expect(all("script, img, [onload], [src], b b")).toEqual([]);
    expect(texts("figcaption h2")).toEqual(times(4, () => name));
    expect(new Set(texts("h1, h3, th, td, .notice, .legend li, figcaption p"))).toEqual(new Set([name]));
  });

  test("stays small with 20,000 customers, whose table is whole", async () => {
    const places = times(20_000, (index) => [index % 200, Math.floor(index / 200)]);
    const { html, all } = await open({
      view: {
        charts: [
          {
            title: "Map",
            ...network(
              places,
              places.map((_, index) => [index, index - (index % 500)]),
            ),
          },
        ],
        tables: [{ title: "Customers", columns: ["id", "site"], rows: places }],
      },
    });
    expect(all("svg *").length).toBeLessThan(50);
    expect(all("details[open]")).toEqual([]);
    expect(all("tbody tr")).toHaveLength(20_000);
    expect(html.length).toBeLessThan(3e6);
  });

  test("as an element, draws a long table's rows only as they are opened", () => {
    const { document, Event } = parseHTML("<html></html>");
    const tables = [{ title: "Long", columns: ["id"], rows: times(2500, (row) => [row]) }];
    const view = { headline: "", facts: [], tables, charts: [] };
    const article = drawReport({ result: RESULT, view }, { document, width: 600 });
    const cellsAfterToggling = (selector) => {
      article.querySelector(selector).dispatchEvent(new Event("toggle"));
      return article.querySelectorAll("td").length;
    };
    expect([".table", ".fold:last-child", ".fold:last-child"].map(cellsAfterToggling)).toEqual([0, 500, 500]);
  });

  test("says when a table is cut short", async () => {
    const columns = times(1000, String);
    const { html } = await open({ view: { tables: [{ title: "Wide", columns, rows: times(151, () => columns) }] } });
    expect(html).toContain("Only the first 150 rows are here.");
  });
});

describe("charts", () => {
  test("bars are as long as their values, from 0", async () => {
    const { numbers } = await draw(bars([4, 1, -2]));
    const [widths, lefts] = [numbers("rect", "width"), numbers("rect", "x")];
    expect(widths.map((width) => +(width / widths[1]).toFixed(6))).toEqual([4, 1, 2]);
    expect(lefts[2] + widths[2]).toBeCloseTo(lefts[0]);
  });

  test("rows past the thirtieth are counted, and parts past the colors are joined", async () => {
    expect((await draw(bars(times(1200, () => 1)))).html).toContain("the first 30 of 1,200 rows");
    const series = times(12, (part) => ({ name: `part ${part}`, values: [part + 1] }));
    const { texts, words } = await draw(bars([0], { stacked: true, series }));
    expect(texts("rect title")).toContain("row 0, All others: 6");
    expect(words()).toContain("78");
  });

  test("a small shift shows the digits that changed", async () => {
    const rows = [{ label: "a", from: 21, to: 21.0001 }];
    const { words } = await draw({ type: "shifts", axis: { label: "cost" }, names: ["Old", "New"], rows });
    expect(words()).toContain("21 → 21.0001");
  });

  test.each([0, 1e-9, -7, 3e14])("a single value of %d has an axis with distinct ticks", async (value) => {
    for (const chart of [bars([value]), plane([{ name: "a", mark: "dots", points: [{ x: value, y: value }] }])]) {
      const ticks = (await draw(chart)).find('[aria-label="x-axis tick label"] text').map((tick) => tick.textContent);
      expect(ticks.length).toBeGreaterThan(1);
      expect(new Set(ticks).size).toBe(ticks.length);
    }
  });

  test("on a phone, a long label takes two lines and an axis has more than one tick", async () => {
    const { texts } = await draw(bars([-36, 33], { labels: ["Bound on any guarantee", "b"] }));
    expect(texts(".picture:first-child tspan")).toEqual(["Bound on any", "guarantee"]);
    expect(texts('.picture:first-child [aria-label="x-axis tick label"] text').length).toBeGreaterThan(1);
  });

  test("a logarithmic axis spaces powers evenly", async () => {
    const points = [0.01, 1, 100].map((x) => ({ x, y: 1 }));
    const { numbers } = await draw(plane([{ name: "a", mark: "dots", points }], { x: { label: "x", scale: "log" } }));
    const [left, middle, right] = numbers("circle", "cx");
    expect(middle - left).toBeCloseTo(right - middle);
  });

  test("an axis from zero reaches it", async () => {
    const layers = [{ name: "a", mark: "dots", points: [40, 50].map((y) => ({ x: y, y })) }];
    expect((await draw(plane(layers))).words()).not.toContain("0");
    expect((await draw(plane(layers, { y: { label: "y", fromZero: true } }))).words()).toContain("0");
  });

  test("a chart without data is left out", async () => {
    const charts = [bars([]), plane([{ name: "a", mark: "line", points: [] }]), network([], [])];
    expect((await open({ view: { charts } })).all("figure")).toEqual([]);
  });

  test("a map keeps its proportions, has north up, and spans the date line", async () => {
    const { numbers } = await draw(
      network(
        [
          [179, 59.5],
          [-179, 59.5],
          [179, 60.5],
        ],
        [],
        { onGlobe: true },
      ),
    );
    const [xs, ys] = [numbers("circle", "cx"), numbers("circle", "cy")];
    // At 60 degrees north, two degrees of longitude are as long as one of latitude.
    expect(xs[1] - xs[0]).toBeCloseTo(ys[0] - ys[2]);
    expect(xs[1]).toBeGreaterThan(xs[0]);
  });

  test("a map says what it could not place", async () => {
    expect((await draw(network([[0, 0], undefined], [[0, 1]]))).html).toContain("lack of coordinates: 1 place");
  });

  test("a chain without places runs from left to right, and loose nodes stand apart", async () => {
    const order = [3, 0, 4, 1, 2];
    const chain = await draw(
      network(
        times(5, () => undefined),
        order.slice(1).map((node, step) => [order[step], node]),
      ),
    );
    const xs = order.map((node) => chain.numbers("circle", "cx")[node]);
    expect(xs).toEqual(xs.toSorted((a, b) => a - b));
    for (const length of [1, 2, 7]) {
      const { numbers } = await draw(
        network(
          times(length, () => undefined),
          [[0, 0]],
        ),
      );
      const spots = numbers("circle", "cx").map((x, node) =>
        [x, numbers("circle", "cy")[node]].map((at) => Math.round(at / 12)).join(),
      );
      expect(new Set(spots).size).toBeGreaterThanOrEqual(length);
    }
  });

  test("a loose node stands no farther from the rest than a link is long", async () => {
    const { numbers } = await draw(
      network(
        times(6, () => undefined),
        times(5, (node) => [node, (node + 1) % 5]),
      ),
    );
    const [xs, ys] = [numbers("circle", "cx"), numbers("circle", "cy")];
    const apart = (a, b) => Math.hypot(xs[a] - xs[b], ys[a] - ys[b]);
    expect(Math.min(...times(5, (node) => apart(5, node)))).toBeLessThan(
      Math.max(...times(4, (node) => apart(node, node + 1))),
    );
  });

  test("a link bends around a node that it does not touch", async () => {
    const isBent = async (y) => {
      const { find } = await draw(
        network(
          [
            [0, 0],
            [5, y],
            [10, 0],
          ],
          [[0, 2]],
        ),
      );
      return find('[aria-label="arrow"] path')[0].getAttribute("d").includes("A");
    };
    expect([await isBent(0), await isBent(2)]).toEqual([true, false]);
  });

  test("a large network without places shows its thickest links", async () => {
    const chart = network(
      times(2000, () => undefined),
      [],
    );
    chart.links = times(1000, (pair) => ({ from: 2 * pair, to: 2 * pair + 1, series: "Link", weight: pair }));
    const { html, texts } = await draw(chart);
    expect(html).toContain("Only 300 of 2,000 nodes and 150 of 1,000 links are drawn.");
    expect(texts("circle title")).toContain("n1999: Node");
    expect(texts("circle title")).not.toContain("n0: Node");
  });
});

describe("the history", () => {
  test("keeps its ends and at most 200 changes", () => {
    const moments = times(5000, (step) => ({ seconds: step, objective: -Math.floor(step / 2), bound: null }));
    const history = moments.reduce(extendHistory, []);
    expect(history).toHaveLength(200);
    expect([history[0], history.at(-1)]).toEqual([moments[0], moments[4998]]);
  });

  test("is drawn only if the solve took steps", async () => {
    const titles = async (history) => (await open({ history })).texts("figcaption h2");
    expect(await titles([{ seconds: 1, objective: 12, bound: 12 }])).toEqual([]);
    expect(await titles([{ seconds: 1, objective: 20, bound: 3 }])).toEqual(["The answer and the bound over time"]);
  });
});
