export function number(n: number): string {
  return n.toLocaleString("en");
}

export function count(n: number, noun: string): string {
  return `${number(n)} ${noun}${n === 1 ? "" : "s"}`;
}
