/** OPC Classic's good codes are 192 to 219. It leaves 128 to 191 unused, and WinCC and PROFIBUS use them for good values. */
export function isClassicGood(code: number): boolean {
  return code >= 128 && code <= 219;
}
