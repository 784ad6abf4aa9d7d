/** The keys of a section that only surveys and the retrofit study read. */
export const sectionRetrofitFields = {};
