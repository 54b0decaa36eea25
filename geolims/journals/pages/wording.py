"""What the page's script says. The script fills in the braces."""

from django.utils.translation import pgettext


def script_wording() -> dict[str, str]:
    return {
        "saved": pgettext("page", "All saved"),
        "unsaved": pgettext("page", "Unsaved changes"),
        "saving": pgettext("page", "Saving…"),
        "offline": pgettext(
            "page", "The server does not answer. What you typed is kept in this browser: save again when it is back."
        ),
        "serverFault": pgettext("page", "The server failed (error {status}). What you typed is kept in this browser."),
        "loggedOut": pgettext(
            "page", "Your login has expired. Log in again in a new tab, then save here: what you typed is kept."
        ),
        "logIn": pgettext("page", "Log in again"),
        "forbidden": pgettext("page", "You may no longer change this journal. What you typed is kept in this browser."),
        "merged": pgettext(
            "page",
            "Someone else saved this journal meanwhile. Their entries are shown with yours: check and save again.",
        ),
        "clashes": pgettext("page", "Someone else changed the same values. Choose which to keep, then save."),
        "keepMine": pgettext("page", "Keep mine: {value}"),
        "takeTheirs": pgettext("page", "Take the saved: {value}"),
        "rowGone": pgettext("page", "changed or removed"),
        "blank": pgettext("page", "blank"),
        "draftRestored": pgettext("page", "Your unsaved entries have been restored."),
        "draftFound": pgettext("page", "This browser holds unsaved entries for this journal from {time}."),
        "draftUnusable": pgettext(
            "page", "This browser holds unsaved entries that can no longer be put into this journal:"
        ),
        "draftFailed": pgettext("page", "This browser cannot keep a draft. Save before you leave the page."),
        "saveFirst": pgettext("page", "Save what you have typed here first."),
        "restore": pgettext("page", "Restore the entries"),
        "discard": pgettext("page", "Discard the unsaved entries"),
        "confirmDiscard": pgettext("page", "Discard the unsaved entries for good?"),
        "dismiss": pgettext("page", "Hide this message"),
        "tooWide": pgettext(
            "page", "Nothing was pasted. Columns in the block: {width}; in the table from this cell on: {room}."
        ),
        "pasteFromStart": pgettext("page", "Paste from the first column"),
        "pasteOverHidden": pgettext("page", "Nothing was pasted: the block would cover rows that are not shown."),
        "pasteInField": pgettext("page", "Nothing was pasted: this field takes one value, and the block has several."),
        "pasted": pgettext("page", "Rows pasted: {count}."),
        "undo": pgettext("page", "Undo the paste"),
        "row": pgettext("page", "row {number}"),
        "earlier": pgettext("page", "Show earlier rows (hidden: {count})"),
        "moreFields": pgettext("page", "More fields"),
        "moreColumns": pgettext("page", "More columns"),
        "fewerColumns": pgettext("page", "Fewer columns"),
        "columnHelp": pgettext("page", "About the columns"),
        "recorded": pgettext("page", "Recorded by"),
        "rowActions": pgettext("page", "Row actions"),
        "strike": pgettext("page", "Strike out the row"),
        "unstrike": pgettext("page", "Bring the row back"),
        "struck": pgettext("page", "struck out"),
        "corrected": pgettext("page", "corrected"),
        "completed": pgettext("page", "added to"),
        "notSaved": pgettext("page", "not saved"),
        "fromPaper": pgettext("page", "from paper…"),
        "observedAt": pgettext("page", "Time of the reading"),
        "observed": pgettext("page", "read {time}"),
        "entered": pgettext("page", "entered {time}"),
        "today": pgettext("page", "Today"),
        "dateFormat": pgettext("page", "yyyy-mm-dd"),
        "byDefault": pgettext("page", "by default"),
        "labSetting": pgettext("page", "the lab's setting"),
        "inUse": pgettext("page", "Used in the calculation, {origin}"),
        "takeLikely": pgettext("page", "Correct to {value}"),
        "slipReason": pgettext("page", "A slip that a check on the data pointed out"),
        "clause": pgettext("page", "clause {clause}"),
        "annex": pgettext("page", "annex {clause}"),
        "error": pgettext("page", "Errors: {count}"),
        "warning": pgettext("page", "Departures: {count}"),
        "note": pgettext("page", "Notes: {count}"),
        "andMore": pgettext("page", "and {count} more"),
    }
