export { type ErrorCode, type IoError, isIoError } from "./base/errors";
export type { IndexedModel, Vector } from "./model/model";
