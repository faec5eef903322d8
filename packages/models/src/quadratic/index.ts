export { type Limits, QuadraticBuilder } from "./builder.js";
export { type GradientStepOptions, projectedGradientStep } from "./gradient-step.js";
export { defineModel, type OwnModel } from "./own-model.js";
export { quadraticPlugin } from "./plugin.js";
export { type QuadraticInstance, quadraticInstanceSchema, type Reference, type Terms } from "./schema.js";
