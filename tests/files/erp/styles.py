"""How each kind of system writes. The headers are modelled on real ones, not copied from files."""

# ruff: noqa: RUF001 - Turkish has a dotless i

from dataclasses import dataclass

BASICS = ("order", "item", "grade", "weight", "line_weight", "due")
COLUMNS = (
    *(*BASICS, "quantity", "open_quantity", "made_quantity", "delivered_quantity"),
    *("cancelled_quantity", "open_weight", "made_weight", "delivered_weight", "cancelled_weight"),
    *("backorder", "closed", "cancelled", "held", "open", "reason", "status", "document", "unit"),
    *("line_date", "schedule"),
)
HARMLESS = (
    *("customer", "price", "value", "drawing", "revision", "plant", "rep", "entered", "po"),
    *("remark", "certificate", "rush", "discount", "lead", "treatment"),
)
WORDS = (
    *("open", "closed", "cancelled", "held", "order", "return", "quote", "piece", "pair", "dozen"),
    *("set", "tonne", "yes", "no", "reason", "remark", "treatment"),
)


@dataclass(frozen=True)
class Style:
    name: str
    separator: str
    decimal: str
    date: str
    named: tuple  # The fields whose headers a user has to name.
    headers: dict
    words: dict


def style(name, marks, date, named, headers, words):
    """Headers come in the order of COLUMNS and HARMLESS, and words in that of WORDS."""
    headers = dict(zip(COLUMNS + HARMLESS, map(str.strip, headers.split("|")), strict=True))
    words = dict(zip(WORDS, (each.strip().split(",") for each in words.split("|")), strict=True))
    return Style(name, *marks, date, tuple(named.split()), headers, words)


ALL = "id grade weight due quantity"
# fmt: off
STYLES = (
    style("sap-texts", ";,", "%d.%m.%Y", "", """Sales Document|Item|Grade|Unit weight|Total weight|
    Delivery Date|Order Quantity|Still to be delivered|Yield confirmed|Goods issued|Reduced by|
    Net wt outstanding|Wt received from prod.|GI weight|Rejected wt|Qty in delay|Final delivery|
    Del. flag|Credit block|Relevant for MRP|Rj|Overall processing|SaTy|SU|Sched. line date|SLNo|
    Sold-to party|Net price|Net value|Document (DMS)|RevLev|Plnt|SGrp|Doc. Date|Cust. Reference|
    Item note|Cert. required|Expedite|Disc. %|In-house prod. time|HT condition""",
    """Not yet processed,Partly processed|Fully processed|Fully rejected|Credit not approved|
    OR,ZOR|RE|QT|PC,ST|PAA|DZ|SET|TO|X||Lost to competitor,Date too late,Entered twice|
    Stamp heat no.,Seaworthy packing|+N,+QT,+A"""),
    style("sap-fields", "\t,", "%d.%m.%Y", ALL, """VBELN|POSNR|ZZWERKST|ZZSTKGEW|NTGEW|EDATU|KWMENG|
    OLFMNG|WEMNG|LFIMG|ZZSTOMNG|ZZOFFGEW|ZZISTGEW|ZZLFGEW|ZZSTOGEW|ZZRUECK|ELIKZ|LOEKZ|LIFSP|ZZFREI|
    ABGRU|GBSTA|AUART|VRKME|ZZEDATU_POS|ETENR|KUNNR|NETPR|NETWR|ZEINR|REVLV|WERKS|VKGRP|ERDAT|BSTNK|
    ZZTEXT|ZZZEUGN|ZZEILT|KBETR|DZEIT|ZZWBH""",
    """FREI,EROF|TABG|LÖVM|SPER|TA,ZTA|RE|AG|ST|PAA|DZ|SAZ|TO|X||Z1,Z4,02|
    US-Prüfung,Kiste|+N,+QT,+A"""),
    style("business-central", ",.", "%m/%d/%Y", "", """Document No.|Line No.|Grade|Unit Weight|
    Line Weight|Due Date|Quantity|Outstanding Qty. (Base)|Finished Quantity|Qty. Shipped (Base)|
    Qty. Written Off|Outstanding Net Wt.|Output Wt.|Shipped Net Wt.|Written-Off Wt.|
    Qty. on Back Order|Completely Shipped|Archived|Stopped|Approved|Lost Reason Code|Approval State|
    Document Type|Unit of Measure Code|Planned Shipment Date|Delivery Seq.|Sell-to Customer Name|
    Unit Price Excl. VAT|Line Amount|Drawing No.|Version Code|Location Code|Salesperson Code|
    Order Date|External Document No.|Comment|Test Report|Rush|Line Discount %|Lead Time Calculation|
    Heat Treatment""",
    """Released,Firm Planned|Finished|Withdrawn|Pending Prepayment|Order|Return Order,Credit Memo|
    Quote|PCS|PAIR|DOZ|SET|t|Yes|No|PRICE,LEADTIME|Call before delivery,Own transport|N,QT,ANN"""),
    style("jde", ",.", "%m/%d/%Y", ALL, """SDDOCO|SDLNID|SDSRP1|IMUWT|SDITWT|SDDRQJ|SDUORG|SDUOPN|
    WASOQS|SDQTYT|SDSOCN|SDWOPN|WAWCMP|SDWSHP|SDWCAN|SDSOBK|SDCLSD|SDCNDJ|SHHOLD|SDACTV|SDRCD|
    SDNXTR|SDDCTO|SDUOM|SDPDDJ|SDRLSN|SDAN8|SDUPRC|SDAEXP|IMDRAW|IMRVNO|SDMCU|SDSLSM|SDTRDJ|SDVR01|
    SDDSC2|SDCERT|SDRUSH|SDTRDC|IMLTLV|SDSRP4""",
    """520,540,560|999|980|525|SO,S4|CO|SQ|EA|PR|DZ|KT|t|Y|N|C01,C07,DUP|CRATE,SEE DWG|NRM,QT"""),
    style("epicor", ",.", "%Y-%m-%d", "id due", """OrderNum|OrderLine|Alloy|UnitWeight|TotalWeight|
    NeedByDate|OrderQty|OurRemainQty|JobQtyCompleted|OurJobShippedQty|VoidedQty|RemainWt|
    CompletedWt|ShippedWt|VoidedWt|BOQty|JobClosed|VoidLine|OrderHeld|OpenLine|LossReason|RelStage|
    TranDocType|SalesUM|RelReqDate|OrderRelNum|CustID|DocUnitPrice|DocExtPriceDtl|DrawNum|
    RevisionNum|Plant|SalesRepCode|OrderDate|PONum|OrderComment|CertOfConf|HotJob|DiscountPercent|
    LeadTime|HTCode""",
    """Firm,Engineered|Shipped Complete|Voided|Credit Review|SalesOrd|RMA|Quote|EA|PR|DOZ|SET|t|
    True|False|Budget cut,Resourced|Paint ends blue,UT per drawing|NORM,Q&T,SA"""),
    style("infor", "|.", "%d-%b-%Y", "id weight due", """co_num|co_line|alloy|unit_weight|
    ext_weight|due_date|qty_ordered|qty_left|qty_complete|qty_shipped|qty_cncl|wt_left|wt_complete|
    wt_shipped|wt_cncl|qty_bo|short_close|del_ind|credit_hold|active_flag|reason_code|stat|co_type|
    u_m|promise_date|co_release|cust_num|price|net_amount|drawing_nbr|revision|whse|slsman|
    order_date|cust_po|note_text|cert_reqd|expedited|disc|lead_time|uf_heat_treat""",
    """O|F,C|X|S|R,B|RMA|E|EA|PR|DZ|SET|t|1|0|NOFUND,DUPL|Tarp load,Mark with PO|N,NT,QT"""),
    style("odoo", ",.", "%Y-%m-%d", "id", """Order Reference|Sequence|Alloy|Unit Weight|
    Total Weight|Deadline|Quantity|Qty To Deliver|Manufactured|Delivery Quantity|Waived|
    Weight To Deliver|Weight Manufactured|Weight Dispatched|Weight Waived|Shortage|Locked|
    Is Archived|Paused|Active|Lost Reason|Stage|Record Type|UoM|Commitment Date|Split|Customer|
    Unit Price|Subtotal|Drawing|Version|Warehouse|Sales Team|Created on|Customer Reference|
    Internal Note|Needs Certificate|Starred|Discount (%)|Customer Lead Time|Heat Treatment""",
    """Confirmed,To Deliver and Bill|Done|Lost|Stopped|Sales Order|Refund|Quotation Sent|Units|
    Pairs|Dozens|Kits|t|TRUE|FALSE|Too expensive,Project dropped|Repeat job,Pallets only|
    Annealed,As cast"""),
    style("sage-fr", ";,", "%d/%m/%Y", ALL, """N° pièce|Ligne|Nuance|Poids unitaire|Poids total|
    Date livraison|Qté commandée|Reliquat|Qté coulée|Qté expédiée|Qté annulée|Poids restant|
    Poids coulé|Poids expédié|Poids annulé|Qté en rupture|Soldée|Supprimée|Blocage crédit|Validée|
    Motif d'abandon|Avancement|Nature|UV|Délai ligne|Cadence|Tiers|P.U. HT|Montant HT|Plan|Indice|
    Site|Représentant|Date de saisie|Réf. client|Observations|CCPU|Urgent|Remise|Cycle (j)|TTh""",
    """Lancée,À fabriquer|Facturée|Abandonnée|En litige|Commande ferme|Bon de retour|Devis|U,Pce|
    Paire|Dz|Jeu|t|Oui|Non|Prix,Affaire perdue|Caisse bois,Ressuage|Recuit,Trempé revenu"""),
    style("mittelstand-de", ";,", "%d.%m.%Y", ALL, """Beleg|Pos.|Werkstoff|Stückgewicht|
    Pos.-Gewicht|Termin|Sollmenge|Rest|Abgegossen|Ausgeliefert|Stornomenge|Restgewicht|
    Abgussgewicht|Versandgewicht|Stornogewicht|Rückstand|Erl.-Kz.|Löschvermerk|Gießsperre|Freigabe|
    Absagegrund|Bearb.-Stand|Vorgangsart|ME|Pos.-Termin|Abruf|Kunde|E-Preis|Pos.-Wert|Zeichnung|
    Änd.-Index|Werk|Vertreter|Erfasst am|Ihre Bestellung|Bemerkung|APZ 3.1|Eilt|Rabatt|WBZ|
    Wärmebeh.""",
    """eingeplant,in AV|fakturiert|zurückgezogen|ruht|Auftrag|Gutschrift|Angebot|Stk|Paar|Dtz|Satz|
    t|J|N|zu teuer,Projekt entfällt|Modell beigestellt,Abholung|geglüht,vergütet"""),
    style("gestionale-it", ";,", "%d/%m/%Y", ALL, """Nr. doc.|Riga|Lega|Peso cad.|Peso riga|
    Consegna|Q.tà ordinata|Residuo|Q.tà fusa|Q.tà evasa|Q.tà stornata|Peso residuo|Peso fuso|
    Peso evaso|Peso stornato|Arretrato|Saldo forzato|Annullo|Fermo amm.|Attiva|Causale rinuncia|
    Situazione|Tipo doc.|UM|Consegna riga|Scaglione|Ragione sociale|Prezzo|Imponibile|Disegno|Esp.|
    Stab.|Agente|Data doc.|Vs. rif.|Note|Collaudo|Urgente|Sconto|Gg. appront.|Tratt. termico""",
    """Da evadere,Lanciato|Evaso|Revocato|In attesa fido|Ordine|Reso|Preventivo|NR,PZ|PA|DOZ|SERIE|
    t|S|N|Prezzo alto,Doppione|Imballo mare,Ritira cliente|Ricotto,Bonificato"""),
    style("gestion-es", ";,", "%d/%m/%Y", ALL, """Pedido|Lín.|Calidad|Peso ud.|Peso línea|
    F. entrega|Uds. pedidas|Pendiente|Uds. coladas|Servidas|Uds. anuladas|Peso pdte.|Peso colado|
    Peso servido|Peso anulado|Faltante|Liquidada|Baja|Retenida|Vigente|Motivo de baja|Situación|
    Clase doc.|Ud.|Plazo línea|Parcial|Cliente|Precio|Importe|Plano|Edición|Centro|Comercial|
    F. alta|Su pedido|Observaciones|Certificado|Urge|Dto.|Días fabr.|Tratamiento""",
    """En cartera,Lanzado|Servido|Desistido|Parado|Venta|Abono|Presupuesto|UN|Par|Docena|Juego|t|
    Sí|No|Precio,Obra perdida|Portes debidos,Palet europeo|Recocido,Temple"""),
    style("erp-pl", ";,", "%Y-%m-%d", ALL, """Nr zamówienia|Poz.|Gatunek|Masa jedn.|Masa pozycji|
    Termin|Ilość|Pozostało|Odlano|Wydano|Ilość anul.|Masa pozostała|Masa odlana|Masa wydana|
    Masa anul.|Zaległość|Zamknięte|Usunięte|Blokada|Aktywne|Powód rezygnacji|Stan|Rodzaj dok.|J.m.|
    Termin pozycji|Transza|Kontrahent|Cena|Wartość netto|Rysunek|Wersja|Zakład|Handlowiec|
    Data wystawienia|Nr obcy|Uwagi|Atest|Pilne|Upust|Czas realizacji|Obróbka cieplna""",
    """Potwierdzone,W realizacji|Zrealizowane|Odrzucone|Wstrzymane|ZS|Zwrot|Oferta|szt.|para|tuzin|
    kpl.|t|Tak|Nie|Cena,Pomyłka|Odbiór własny,Badanie UT|Wyżarzanie,Ulepszanie"""),
    style("erp-tr", ";,", "%d.%m.%Y", ALL, """Sipariş No|Satır|Kalite|Birim Ağırlık|Toplam Ağırlık|
    Teslim Tarihi|Miktar|Kalan|Dökülen|Sevk Edilen|İptal Miktarı|Kalan Ağırlık|Dökülen Ağırlık|
    Sevk Ağırlığı|İptal Ağırlığı|Geciken|Kapalı|Silindi|Bloke|Onaylı|Ret Nedeni|Durum|Fiş Türü|
    Birim|Satır Termini|Parti|Cari Ünvan|Fiyat|Tutar|Resim No|Rev.|Fabrika|Plasiyer|Fiş Tarihi|
    Belge No|Açıklama|Sertifika|Acil|İskonto|Temin Süresi|Isıl İşlem""",
    """Açık,Üretimde|Tamamlandı|İptal|Beklemede|Sipariş|İade|Teklif|Adet|Çift|Düzine|Takım|t|Evet|
    Hayır|Fiyat yüksek,Vazgeçildi|Paletli,Boyasız|Normalize,Islah"""),
    style("erp-fi", ";,", "%d.%m.%Y", ALL, """Tilaus|Rivi|Laatu|Kappalepaino|Rivipaino|
    Toimituspäivä|Tilattu|Jäljellä|Valettu|Toimitettu|Peruttu määrä|Paino jäljellä|Valettu paino|
    Toimitettu paino|Peruttu paino|Jälkitoimitus|Päätetty|Mitätöity|Toimituskielto|Voimassa|
    Hylkäyssyy|Tila|Tositelaji|Yks.|Rivin toim.pvm|Erä|Asiakas|Hinta|Summa|Piirustus|Muutos|Tehdas|
    Myyjä|Kirjattu|Viitteenne|Lisätieto|Ainestodistus|Kiire|Ale-%|Läpimenoaika|Lämpökäsittely""",
    """Avoin,Työn alla|Laskutettu|Peruutettu|Jäädytetty|Myyntitilaus|Palautus|Tarjous|kpl|pari|tus|
    sarja|t|K|E|Hinta,Tuplatilaus|Nouto,Pohjamaalaus|Hehkutus,Nuorrutus"""),
    style("erp-ja", ",.", "%Y/%m/%d", ALL, """受注番号|行|材質|単重|総重量|納期|受注数|受注残|
    鋳込済数|出荷済数|取消数|残重量|鋳込済重量|出荷済重量|取消重量|遅延数|完納区分|削除フラグ|保留|
    有効|失注理由|進捗|伝票区分|単位|明細納期|分納回|得意先|単価|金額|図番|版数|工場|担当コード|
    受注日|客先注番|備考|ミルシート|特急|値引率|リードタイム|熱処理""",
    """手配済,仕掛中|完了|取消|中断|受注|返品|見積|個,本|対|ダース|組|t|○||価格,計画中止|
    木箱梱包,立会検査|焼鈍,調質"""),
    style("home-grown", ",.", "%d %b %Y", "id weight due", """Job|Ln|Alloy|Each|Whole job|Wanted|
    Qty|To go|Poured so far|Gone out|Knocked off|Wt to go|Wt poured|Wt gone|Wt knocked off|Behind|
    All done|Binned|Wait!|Go ahead|Why dropped|Where at|What|Per|Now wanted|Drop|Who for|Price each|
    Job value|Drg|Iss|Bay|Taken by|Came in|Their ref|Notes|Certs|Chase|Off list %|Days to make|
    HT""",
    """live,moulding|gone|dead|parked|firm|sent back|enquiry|off,ea|prs|doz|sets|t|y||
    went elsewhere,booked twice|own pattern,ring first|anneal,norm"""),
)
# fmt: on
