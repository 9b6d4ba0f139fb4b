// Word's fields (ECMA-376, part 1, 17.16), which DOCX, DOC and RTF share. A field shows its stored result.
import { WORKED_OUT, type AddPassage } from '../stored.ts';

const PAGE_NUMBER = /^\s*(PAGE|NUMPAGES|SECTIONPAGES|PAGEREF|SECTION|AUTONUM\w*|LISTNUM)\b/i;
// These store no result, and show a piece of their instruction.
const SHOWS_INSTRUCTION = /^\s*(MACROBUTTON|GOTOBUTTON|EQ|SYMBOL)\b/i;

/** The fields that are open at a place in the text. They nest, also inside instructions. */
export class Fields {
  readonly #open: { instruction: string; inResult: boolean; worksOut: boolean }[] = [];

  constructor(
    private readonly write: (text: string) => void,
    private readonly add: AddPassage,
  ) {}

  get showText(): boolean {
    return this.#open.every(({ inResult, worksOut }) => inResult && !worksOut);
  }

  begin(): void {
    this.#open.push({ instruction: '', inResult: false, worksOut: false });
  }

  instruct(text: string): void {
    const field = this.#open.at(-1);
    if (!field || field.inResult) return;
    field.instruction += text;
  }

  separate(): void {
    const field = this.#open.pop();
    if (!field) return;
    if (!field.inResult) {
      field.worksOut = PAGE_NUMBER.test(field.instruction);
      const showsInstruction = SHOWS_INSTRUCTION.test(field.instruction);
      if (showsInstruction) this.add({ text: field.instruction, optional: true });
      if ((field.worksOut || showsInstruction) && this.showText) this.write(WORKED_OUT);
    }
    this.#open.push({ ...field, inResult: true });
  }

  end(): void {
    this.separate();
    this.#open.pop();
  }
}
