"""What systems call a line's status and its column. A word that may mean two things is left out."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import Literal

from cpmelt.files.book.headers import bare_name, squashed
from cpmelt.files.book.senses import plain_word, senses_of

Inactive = Literal["closed", "cancelled", "held"]
Meaning = Literal["open"] | Inactive

_WORDS: dict[Meaning, str] = {
    "open": (
        "open opened openorder new active released rel confirmed firm firmed approved accepted "
        "booked entered created ordered planned firmplanned scheduled unscheduled pending started "
        "notstarted inprogress inprocess inproduction inwork wip ready reopened backlog backorder "
        "backordered outstanding late overdue ontime urgent rush ok partial partly partially "
        "partiallyshipped partlyshipped partshipped partiallydelivered partlydelivered "
        "partdelivered notdelivered notshipped "
        "offen neu aktiv frei freigegeben bestätigt erfasst angelegt geplant eingeplant inarbeit "
        "inbearbeitung infertigung teilgeliefert teillieferung "
        "ouvert ouverte encours confirmé confirmée lancé lancée "
        "abierto abierta pendiente encurso enproceso confirmado confirmada liberado liberada "
        "aperto aperta incorso confermato rilasciato aberto aberta emaberto "
        "öppen otwarte otwarty otevřeno otevřená открыт вработе acik avoin 正常 "
        "pendingfulfillment partiallyfulfilled"
    ),
    "closed": (
        "closed clsd complete completed done finished shipped fullyshipped delivered dlv "
        "fullydelivered dispatched despatched invoiced billed fulfilled teco shortclosed archived "
        "poured melted "
        "abgeschlossen geschlossen erledigt beendet fertig geliefert ausgeliefert fakturiert "
        "abgerechnet abgegossen "
        "fermé fermée clos clôturé clôturée soldé soldée terminé terminée livré livrée expédié "
        "expédiée facturé facturée "
        "cerrado cerrada completado terminado entregado entregada facturado "
        "chiuso chiusa evaso evasa completato consegnato spedito fechado encerrado concluído "
        "entregue gesloten afgesloten geleverd stängd avslutad levererad zamknięte zamknięty "
        "zrealizowane uzavřeno uzavřená закрыт выполнен отгружен kapali suljettu "
        "关闭 已关闭 完了"
    ),
    "cancelled": (
        "cancelled canceled cancel cancellation canc cncl cxl void voided deleted dlfl rejected "
        "withdrawn "
        "storniert storno abgesagt annulliert gelöscht annulé annulée "
        "cancelado cancelada anulado anulada annullato annullata cancellato stornato "
        "geannuleerd makulerad annullerad anulowane anulowany zrušeno zrušená stornováno "
        "отменён аннулирован iptal peruttu 取消 已取消 终止"
    ),
    "held": (
        "held hold onhold credithold customerhold qualityhold qahold engineeringhold blocked "
        "creditblock suspended stopped paused parked "
        "gesperrt sperre kreditsperre angehalten zurückgestellt ruhend sistiert "
        "bloqué bloquée suspendu suspendue bloqueado bloqueada retenido suspendido suspenso "
        "bloccato bloccata sospeso sospesa geblokkeerd spärrad wstrzymane wstrzymany zablokowane "
        "pozastaveno blokováno приостановлен заблокирован"
    ),
}
MEANINGS = tuple(_WORDS)
_KINDS: dict[Meaning | None, str] = {
    "open": (
        "order salesorder customerorder standard standardorder normal regular rushorder export "
        "domestic repeat stock sale sales auftrag kundenauftrag terminauftrag commande pedido "
        "ordine zamówienie objednávka zakázka sipariş tilaus kundorder ordre "
        "受注 订单 заказ"
    ),
    "cancelled": (
        "return returns returnorder salesreturn rma creditmemo creditnote quote quotation "
        "refund abono salesquote inquiry enquiry offer estimate retoure gutschrift angebot anfrage "
        "devis retour avoir presupuesto oferta devolución cotización reso preventivo offerta "
        "offerte zwrot nabídka vratka teklif iade tarjous palautus offert retur "
        "tilbud returvareordre árajánlat ajánlat 見積 返品 报价 退货 возврат"
    ),
    None: "blanket blanketorder forecast draft contract rahmenauftrag kontrakt prognose entwurf "
    "re zre ag qt cr",
}
"""Kinds of document. What is no order counts as cancelled, and some may be either."""
_OWNERS = "order|salesorder|workorder|so|wo|job|line|orderline|item|pos|position|document|overall"
_HEADER = re.compile(
    rf"({_OWNERS}|auftrags|positions|beleg|gesamt)?status(code|text|name|description)?|"
    rf"({_OWNERS})state|statusof(the)?({_OWNERS})|"
    r"(statut|estado|estatus|stato|etat(?=.))(de|del|dela|do|da)?(commande|ligne|pedido|linea|ordine|riga)?|"
    r"statuszamowienia|stav(zakazky|objednavky)?|статус(заказа)?|状态|ステータス"
)
_DOUBTFUL_HEADER = re.compile("state|stat|sts|zustand|etat|situacao|(delivery|liefer)status")
_PARTS = re.compile(r"[–:;,/|()\[\]]| (?:-|by|for|due to|vom|von|durch|par|por) |^\d+[- ]", re.I)
_DO_NOT = re.compile(
    r"(do not|dont) (pour|cast|melt|make|produce)( yet)?($| (?!with|in|on|before|from))"
)
_SUBJECTS = "order", "line", "job", "po", "cust", "customer", "auftrag", "kunde", "position"
_CODES = re.compile(r"(?:CRTD|REL|PRT|PCNF|CNF|PDLV|GMPS|MSPT|PRC|SETC|TECO|DLV|DLFL|CLSD|\s)+")


def _plain(text: str) -> str:
    """Many exports drop the accents, and German ones spell them out."""
    return re.sub("(?<=[aou])e", "", squashed(plain_word(text)))


_MEANING = {_plain(word): meaning for meaning, words in _WORDS.items() for word in words.split()}


@lru_cache(maxsize=4096)
def usual_meaning(status: str) -> Meaning | None:
    """A code may stand beside the word, and a reason after one that stops the line."""
    if whole := _MEANING.get(_plain(status)):
        return whole
    if _CODES.fullmatch(status):  # each says one thing, and any of them may stop the line
        said = [_MEANING.get(_plain(code)) for code in status.split()]
        if stopping := next((each for each in said if each in ("cancelled", "closed")), None):
            return stopping
    parts = (_plain(part) for part in _PARTS.split(status))
    first, *others = [_MEANING.get(p) for p in parts if p and not p.isdecimal()] or [None]
    allowed = {first, None} if first in ("cancelled", "held") else {first}
    return first if allowed.issuperset(others) else None


_KIND = {_plain(word): meaning for meaning, words in _KINDS.items() for word in words.split()}


def kind_meaning(kind: str) -> Meaning | None:
    return _KIND.get(_plain(kind))


def may_be_no_order(kinds: Collection[str]) -> bool:
    """A code of two letters may mean anything, unless an order's stands beside it."""
    has_orders = any(_plain(kind).removeprefix("z") in ("or", "ta", "so") for kind in kinds)
    others = (kind for kind in kinds if _KIND.get(_plain(kind), "open") != "open")
    return any(has_orders or kind[3:] for kind in others)


def remark_meaning(remark: str) -> Inactive | None:
    """By its first words. Hold or Cancel alone may begin an instruction."""
    words = [word for word in map(_plain, remark[:60].split()[:4]) if word]
    if "?" in remark or not words:
        return None
    if _DO_NOT.match(" ".join(words)):
        return "held"
    own = words[1:] if words[0] in _SUBJECTS else words
    is_told = own[1:] and own[0] in ("hold", "cancel", "void")
    said = (_MEANING.get("".join(own[:n])) for n in (2, 1) if not is_told)
    return next((each for each in said if each == "cancelled" or each == "held"), None)


def stopping_word(cell: str) -> bool:
    """Outside a status column, Complete or Invoiced may be said of a line that is still open."""
    if len(cell) > 60 or not any(map(str.isalpha, cell)):
        return False
    if len(cell.split()) <= 3 and not senses_of(cell).isdisjoint(("deleted", "cancelled")):
        return True
    return usual_meaning(cell) in ("cancelled", "held") or _plain(cell) == _plain("closed")


def _name(header: str) -> str:
    return plain_word(bare_name(header))


def names_a_status(header: str) -> bool:
    return bool(_HEADER.fullmatch(_name(header)))


def may_name_a_status(header: str) -> bool:
    """State, for one, may be part of an address."""
    return names_a_status(header) or bool(_DOUBTFUL_HEADER.fullmatch(_name(header)))
