/** Why a window is less than good, or what to bear in mind about it. Stored as `code` or `code: subject`. */
export const REASONS = {
  'missing-tag': 'The tag has no value in the window.',
  'partial-tag': 'The tag has a value for only part of the window.',
  'bad-quality': 'The source marked a value of the tag as bad or uncertain.',
  'impossible-value': 'A value of the tag is outside what it can measure, or outside its `min` and `max`.',
  'frozen-tag': 'The tag is stuck at one value. If it is a meter or a thermometer of the balance, the time is a gap.',
  'dead-meter': 'The meter shows no flow, while the other meters show that it goes on. The time is a gap.',
  'wrong-phase': 'With flow, the temperature is far below saturation on a steam line, or far above it on a water line.',
  'out-of-range': "The stream's state is outside IAPWS-IF97 regions 1, 2 and 4.",
  'reverse-flow': 'The flow is negative by more than `idleFlow`.',
  'out-of-service': 'The line is shut down. Its losses are 0, and the time is not a gap.',
  standby: 'No meter shows a flow, but the line is under steam. Only the model sees its loss.',
  'from-averages': "The raw samples are gone, so the balance was recomputed from the tags' averages.",
  condensing: 'A consumer gets saturated steam, so missing mass is counted as drained condensate.',
  unsteady: 'A start-up or a fast ramp: stored heat distorts the balance.',
  'negative-loss': 'More heat leaves than enters, by more than the uncertainty.',
  'no-surface': 'The section has no usable jacket reading, survey or design insulation.',
  'cold-jacket': "The section's sensor shows under a third of the normal loss, as a loose one does, so it is not used.",
  'no-fluid-temperature': 'The section needs the fluid temperature, and no stream or `fluidTemperature` gives it.',
  'correlation-range': 'The convection correlation was used outside its range.',
  'layer-limit': "A layer of the section's insulation runs outside its material's service temperatures.",
  rain: 'It rains, or all jackets are suddenly cold as if it did, so their readings are not used.',
  learning: "The line is still learning its meters' offset and its normal scatter.",
  'standing-gap': "The balance has been off the model from the first day, by more than the instruments' accuracy.",
} as const;

export type ReasonCode = keyof typeof REASONS;
