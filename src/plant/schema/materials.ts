/** The top-level key for the user's own materials. */
export const materialFields = {};
