// The report needs no script but for its Print button.
const button = document.querySelector<HTMLButtonElement>("#print")!;
button.addEventListener("click", () => print());
button.hidden = false;
