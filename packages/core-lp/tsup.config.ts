import { library } from "../../tsup.base";

// mathjs is a development dependency, so its parser is bundled: importing all of mathjs takes half a second.
export default { ...library, entry: ["src/index.ts", "src/kit.ts"] };
