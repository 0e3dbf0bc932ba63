import { loadKind } from "@io/catalog";
import { serve } from "@io/workers";

export default serve(loadKind);
