// What the readers of XML, HTML and workbooks share.
import { type Handler, Parser } from "htmlparser2";

/** Told of a document's parts. Names have no prefix, and in HTML are in lower case. */
export interface MarkupListener {
  open?(name: string, attributes: Readonly<Record<string, string>>, line: number): void;
  text?(text: string): void;
  close?(name: string): void;
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** A parser to write a document to. It fetches nothing, and expands no entities but the standard ones. */
export function markupParser(
  kind: "xml" | "html",
  listener: MarkupListener,
): { write(text: string): void; end(): void } {
  let [chunk, chunkStart, counted, line] = ["", 0, 0, 1];
  const lineAt = (index: number): number => {
    for (; counted < index; counted++) if (chunk.charCodeAt(counted - chunkStart) === 10) line++;
    return line;
  };
  const handler: Partial<Handler> = {
    onopentag(name, attributes): void {
      const own = Object.entries(attributes).filter(([key]) => !/^(?:xmlns|xsi:)/.test(key));
      listener.open?.(
        localName(name),
        Object.fromEntries(own.map(([key, value]) => [localName(key), value])),
        lineAt(parser.startIndex),
      );
    },
    ontext: (text) => listener.text?.(text),
    onclosetag: (name) => listener.close?.(localName(name)),
  };
  const parser = new Parser(handler, {
    xmlMode: kind === "xml",
    recognizeSelfClosing: true,
    recognizeCDATA: true,
  });
  return {
    write(text): void {
      lineAt(chunkStart + chunk.length);
      [chunkStart, chunk] = [chunkStart + chunk.length, text];
      parser.write(text);
    },
    end: () => parser.end(),
  };
}
