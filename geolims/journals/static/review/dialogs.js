// The workflow's questions. Not a module, which would run late: the buttons must work as soon as they are seen.

/** Opens a dialog. A date that has been typed in the journal since the page was loaded is shown, and not asked for. */
function openReviewDialog(dialog) {
  for (const question of dialog.querySelectorAll("[data-asks-for]")) {
    const inJournal = document.querySelector(`#journal [name="${question.dataset.asksFor}"]`)?.value.trim();
    if (inJournal || question.disabled) {
      question.value = inJournal ?? "";
      question.disabled = Boolean(inJournal);
    }
  }
  dialog.showModal();
}

document.addEventListener("click", ({ target }) => {
  const opener = target.closest("[data-opens]");
  if (opener) openReviewDialog(document.getElementById(opener.dataset.opens));
  target.closest("[data-closes]")?.closest("dialog").close();
});

// The journal is saved first, and its own questions and messages must not be behind this one.
document.addEventListener("submit", ({ target }) => target.closest(".review-dialog")?.close());

// A refused one opens again, with what was typed.
document.addEventListener("DOMContentLoaded", () => document.querySelector("dialog[data-refused]")?.showModal());
