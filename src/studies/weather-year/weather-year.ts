/** A year of weather, hour by hour from 1 January, in SI. Every array has `hours` entries. */
export interface WeatherYear {
  name: string;
  hours: number;
  /** 1 to 12. */
  month: Uint8Array;
  airK: Float64Array;
  /** At `windHeightM`. */
  windMPerS: Float64Array;
  /** Where the wind comes from, clockwise from north. NaN when it is unknown. */
  windDirectionRad: Float64Array;
  /** Above the ground. Weather stations measure at 10 m. */
  windHeightM: number;
  /** What the reader had to assume or fill in, as sentences for the user. */
  notes?: string[];
}
