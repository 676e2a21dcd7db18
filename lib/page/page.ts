import { type Content, Html, html } from './html.js';
import { STYLES } from './styles.js';

export interface Place {
  id: string;
  title: string;
}

export interface Section extends Place {
  /** What an owner reads. */
  body?: Content;
  /** How it was worked out and how well, for analysts. It stands folded, below the bodies of all sections. */
  method?: Content;
  /** Places in it that the table of contents lists. */
  places?: Place[];
}

interface Page {
  title: string;
  /** Under the title. */
  header: Content;
  /** What stands above the sections, with headings of its own. */
  opening?: Place & { body: Content };
  sections: readonly (Section | undefined)[];
}

const MOST_PLACES = 14;

/** Whatever might get into the page, a browser runs no script and fetches nothing for it. */
const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:";

export function renderPage({ title, header, opening, sections }: Page): Promise<string> {
  const all = sections.filter((section) => section !== undefined);
  const shown = all.filter(({ body }) => body);
  const methods = all
    .filter(({ method }) => method)
    .map((one) => (one.body ? { ...one, id: `${one.id}-method` } : one));
  const forAnalysts = methods.length > 0 && { id: 'method', title: 'For analysts', places: methods };
  const link = (to: Place): Html => html`<a href="#${to.id}">${to.title}</a>`;
  const entry = (section: Section): Html => {
    const inner = (section.places ?? []).slice(0, MOST_PLACES).map((place) => html`<li>${link(place)}</li>`);
    return html`<li>${link(section)}${inner.length > 0 && html`<ul>${inner}</ul>`}</li>`;
  };
  const contents = [opening, ...shown, forAnalysts].map((section) => section && entry(section));
  const folds = methods.map(
    ({ id, title, method }) =>
      html`<details class="method"><summary><h3>${title}</h3></summary><section id="${id}">${method}</section></details>`,
  );
  const main = [
    opening && html`<section id="${opening.id}">${opening.body}</section>`,
    shown.map(({ id, title, body }) => html`<section id="${id}"><h2>${title}</h2>${body}</section>`),
    forAnalysts && html`<section id="${forAnalysts.id}"><h2>${forAnalysts.title}</h2>${folds}</section>`,
  ];
  return html`<!doctype html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${POLICY}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="icon" href="data:,">
    <title>${title} · Cohortline</title>
    <style>${new Html([STYLES])}</style>
    </head>
    <body>
    <header><h1>${title}</h1>${header}</header>
    <nav aria-label="Contents"><div><p class="brand">Cohortline</p><ol>${contents}</ol></div></nav>
    <main>${main}</main>
    </body>
    </html>
  `.text();
}
