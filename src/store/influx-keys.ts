/** The outbox keys by which InfluxDB's entries name a part of the record. Ids hold no "/" before the last part. */
export const influxKey = {
  window: (startMs: number, line: string): string => `window/${startMs}/${line}`,
  fit: (id: string): string => `fit/${id}`,
  alarm: (id: string): string => `alarm/${id}`,
};
