export * from "./api-read.js";
export { Encoder, EncoderStream, encode, learn } from "./encoder.js";
export { Recorder } from "./recorder.js";
