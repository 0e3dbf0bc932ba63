import { expect, test } from "vitest";
import { workspace } from "./io";

const FILES = {
  "sites.csv": "ID,Latitude,Longitude,Fixed cost,Status\nyork,53.96,-1.08,90,\nhull,53.74,-0.33,50,Closed\n",
  "towns.csv": "id,lat,lon\n007,53.8,-1.55\n1.50,53.38,-1.47\n",
  "weeks.csv": "Orders by week\n\ndate,1.50,007\n2025-01-06,2,1\n2025-01-13,4,3\n",
  "roads.csv": "site,customer,distance\nyork,007,10\nyork,1.50,20\n",
  "cap.txt": "1 2\ncapacity 100.\n5 50\n3 6\n",
};
const TABLES = ["facility-location/capacitated", "sites=sites.csv", "customers=towns.csv", "distances=roads.csv"];

test("spreadsheets give a plan and its map", async () => {
  const { io, read } = workspace(FILES);
  const { stdout } = await io("solve", ...TABLES, "samples=weeks.csv", "--json", "--out", "plan.geojson");
  expect(JSON.parse(stdout)).toMatchObject({ objective: 170, open: ["york"] });
  const { features } = JSON.parse(read("plan.geojson"));
  expect(features.map(({ properties }) => properties.role).join()).toBe("link,link,customer,customer,site,site");
  expect(features[0]).toMatchObject({
    geometry: {
      coordinates: [
        [-1.08, 53.96],
        [-1.55, 53.8],
      ],
    },
    properties: { site: "york", customer: "007", amount: 2 },
  });
});

test("a column of samples that names no customer is refused", async () => {
  const { io } = workspace({ ...FILES, "weeks.csv": "1.50,007,008\n2,1,5\n" });
  expect(await io("solve", ...TABLES, "samples=weeks.csv")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/weeks.csv, line 1.*"008"/),
  });
});

test("an OR-Library file stands for the tables, but gives no map", async () => {
  const { io } = workspace({ ...FILES, "weeks.csv": "c1,c2\n1,1\n" });
  const words = ["solve", "facility-location/capacitated", "orlib=cap.txt"];
  expect(await io(...words)).toMatchObject({ code: 2, stderr: expect.stringContaining("capacity") });
  expect(JSON.parse((await io(...words, "capacity=8", "--json")).stdout).objective).toBe(156);
  expect(JSON.parse((await io(...words, "capacity=8", "samples=weeks.csv", "--json")).stdout).objective).toBe(112);
  expect(await io(...words, "capacity=8", "--out", "plan.geojson")).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining("a map needs coordinates"),
  });
});
