export const REPORTS = '';
