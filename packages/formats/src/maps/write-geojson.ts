import type { PlanMap } from "@io/core-lp";
import { count } from "@io/core-lp/kit";
import type { Writing } from "../bytes/source";

type Place = PlanMap["features"][number]["places"][number];

const onMap = ([longitude, latitude]: Place): Place => [
  Math.abs(longitude) > 180 ? longitude - 360 * Math.sign(longitude) : longitude,
  latitude,
];

/** A line that crosses the date line is cut there, as RFC 7946 asks, so that it is not drawn around the globe. */
function cutAtDateLine(places: readonly Place[]): Place[][] {
  const parts: Place[][] = [[places[0]]];
  for (const [index, [x, y]] of places.slice(1).entries()) {
    const [lastX, lastY] = places[index];
    if (Math.abs(x - lastX) > 180) {
      const edge = 180 * Math.sign(lastX);
      const crossing = lastY + ((y - lastY) * (edge - lastX)) / (x + 2 * edge - lastX || 1);
      parts[parts.length - 1].push([edge, crossing]);
      parts.push([[-edge, crossing]]);
    }
    parts[parts.length - 1].push([x, y]);
  }
  return parts;
}

function geometryOf(given: readonly Place[], isGlobe: boolean): object {
  const places = isGlobe ? given.map(onMap) : given;
  if (places.length === 1) return { type: "Point", coordinates: places[0] };
  const parts = isGlobe ? cutAtDateLine(places) : [places];
  return parts.length > 1
    ? { type: "MultiLineString", coordinates: parts }
    : { type: "LineString", coordinates: places };
}

/** Writes a map as a GeoJSON feature collection, a feature to a line. */
export function writeGeoJson({ surface, features, unplaced }: PlanMap): Writing {
  const lines = features.map(({ places, facts }) =>
    JSON.stringify({ type: "Feature", geometry: geometryOf(places, surface === "globe"), properties: facts }),
  );
  const warnings = [];
  if (surface === "plane") {
    warnings.push(
      "The map holds x and y as they are, but a GIS takes them for degrees. Set the layer's coordinate system there.",
    );
  }
  if (unplaced > 0) warnings.push(`The map leaves out ${count(unplaced, "point")} without coordinates.`);
  return {
    bytes: new TextEncoder().encode(`{"type":"FeatureCollection","features":[\n${lines.join(",\n")}\n]}\n`),
    warnings,
  };
}
