/** The top-level keys of the monthly report. */
export const reportFields = {};
