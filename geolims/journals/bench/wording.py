"""What the board's script says. The script fills in the braces."""

from django.utils.translation import pgettext


def board_wording() -> dict[str, str]:
    return {
        "problem": pgettext("bench", "Needs attention"),
        "overdue": pgettext("bench", "Overdue"),
        "due": pgettext("bench", "Due now"),
        "next": pgettext("bench", "Next"),
        "free": pgettext("bench", "free"),
        "in": pgettext("bench", "in {time}"),
        "ago": pgettext("bench", "{time} ago"),
        "now": pgettext("bench", "now"),
        "minutes": pgettext("bench", "{minutes} min"),
        "hours": pgettext("bench", "{hours} h {minutes} min"),
        "days": pgettext("bench", "{days} d {hours} h"),
        "occupancy": pgettext("bench", "Apparatus occupied: {occupied}, free: {free}"),
        "recorded": pgettext("bench", "Recorded: {what}"),
        "finished": pgettext("bench", "The specimen's test is over."),
        "confirm": pgettext("bench", "It is right, record it"),
        "takeLikely": pgettext("bench", "Record {value}"),
        "waiting": pgettext("bench", "Not recorded yet. It is kept with its time, and will be sent again by itself."),
        "notRecorded": pgettext("bench", "Not recorded: {what}."),
        "stale": pgettext("bench", "The server does not answer. The board is as of {time}; what you type is kept."),
        "loggedOut": pgettext("bench", "Your login has expired. Reload the page and log in: what you typed is kept."),
        "forbidden": pgettext("bench", "You may no longer record readings."),
        "nothingThere": pgettext("bench", "Nothing is running at this address: {name}."),
        "dismiss": pgettext("page", "Hide this message"),
    }
