// What `stepper.rs` writes ahead of the script. Markup is numbers, each of one of `run.words`.

declare const steps: [tree: number[], configuration: number[], rules: number[]][];

declare const run: {
  first: number;
  arrow: string;
  ending: string;
  legend: string;
  printsTrees: boolean;
  words: string[];
};
