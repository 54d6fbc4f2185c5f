"""A column is judged by its header's words and by its cells. All lists here are invented."""

import pytest
from lists import backlog_of, columns, doubts_of, roles_of, table_of
from plans import workbook

from wrenchtime.core import Need

CELLS = {
    "name": ["7001", "7002", "7003"],
    "description": ["Grease the fan", "Change the belt", "Test the relay"],
    "duration_hours": ["2", "1,5", "4"],
    "work": ["2", "1,5", "4"],
    "people": ["2", "1", "2"],
    "crew": ["MECH", "ELEC", "MECH"],
    "status": ["Open", "Closed", "Open"],
    "priority": ["1", "3", "3"],
    "type": ["PM01", "PM02", "PM01"],
    "asset": ["P-101", "K-7", "P-101"],
    "asset_text": ["Feed pump", "Air blower", "Feed pump"],
    "location": ["A-10-2", "A-11", "A-10-2"],
    "listed_start": ["15.03.2027", "16.03.2027", "17.03.2027"],
    "listed_end": ["18.03.2027", "19.03.2027", "20.03.2027"],
    "due": ["22.03.2027", "23.03.2027", "24.03.2027"],
    "actual_end": ["", "16.03.2021", ""],
}
# In the order of CELLS.
HEADERS = {
    "English": "W/O No.;Job Descr;Est. Dur. (hrs);Total Man-Hours;No. of Techs;Craft Code;"
    "Current Status;Priority Level;Work Type;Equip. No;Equipment Name;Funct. Location;"
    "Plnd Start Dt;Sched Finish;Date Due;Date Completed",
    "database": "WONUM;WO_DESC;ESTDUR;ESTLABHRS;CREWSIZE;CREWID;WOSTATUS;WOPRIORITY;WORKTYPE;"
    "ASSETNUM;AssetDescription;LOCATION;SCHEDSTART;SCHEDFINISH;DueDate;ACTFINISH",
    "German": "Auftrags-Nr.;Auftragsbeschreibung;Geplante Dauer;Arbeit;Personenanzahl;Gewerk;"
    "Auftragsstatus;Priorität;Auftragsart;Anlagennummer;Anlagenbezeichnung;Techn. Platz;"
    "Eckstarttermin;Eckendtermin;Fälligkeitsdatum;Istende",
    "French": "N° OT;Libellé de l'intervention;Durée prévue;Travail prévu;Nb intervenants;"
    "Corps de métier;État;Priorité;Type d'intervention;Code équipement;Désignation équipement;"
    "Localisation;Début prévu;Fin prévue;Échéance;Date de clôture",
    "Spanish": "Nº OT;Descripción del trabajo;Tiempo estimado;HH;Cant. personas;Especialidad;"
    "Estado OT;Prioridad;Tipo de mantenimiento;Cód. equipo;Nombre del equipo;Ubicación;"
    "Fecha programada;Fecha fin programada;Fecha vencimiento;Fecha de cierre",
    "Portuguese": "Nº da OS;Descrição do serviço;Duração prevista;Homem-hora;Qtd. pessoas;"
    "Centro de trabalho;Situação;Prioridade;Tipo de manutenção;Equipamento;"
    "Denominação do equipamento;Local de instalação;Início programado;Término previsto;Prazo;"
    "Data de encerramento",
    "Dutch": "Werkordernummer;Omschrijving;Geschatte duur;Manuren;Aantal personen;Vakgroep;Status;"
    "Prioriteit;Ordersoort;Installatie;Omschrijving installatie;Functieplaats;Geplande startdatum;"
    "Geplande einddatum;Vervaldatum;Datum gereed",
    "Italian": "N. OdL;Descrizione intervento;Durata stimata;Ore uomo;Numero addetti;Squadra;Stato;"
    "Priorità;Tipo intervento;Codice macchina;Descrizione macchina;Sede tecnica;"
    "Data inizio prevista;Data fine prevista;Scadenza;Data chiusura",
}


@pytest.mark.parametrize("language", HEADERS)
def test_headers_are_known_by_their_words(language):
    headers = dict(zip(HEADERS[language].split(";"), CELLS, strict=True))
    lines = [headers, *zip(*CELLS.values(), strict=True)]
    assert roles_of("".join(";".join(line) + "\n" for line in lines)) == headers


@pytest.mark.parametrize(
    ("header", "cell", "hours"),
    [
        ("Duración Estimada (seg)", "5400", 1.5),
        ("Duration (s)", "900", 0.25),
        ("Hour(s)", "3", 3),
        ("EstimatedMinutes", "45", 0.75),
        ("Est. time in min.", "90", 1.5),
        ("DURATION_(HR.)", "2", 2),
        ("Duration (hh:mm)", "2:30", 2.5),
        ("Durata (gg)", "2", 16),
        ("Duur in uren", "3", 3),
        ("At Completion Duration(d)", "1", 8),
    ],
)
def test_the_unit_in_a_header(header, cell, hours):
    assert backlog_of(f"Order;{header}\n1;{cell}\n").jobs[0].duration_hours == hours


@pytest.mark.parametrize(
    ("cells", "hours", "is_doubted"),
    [
        ([30, 45, 60, 120, 15, 90], 0.5, True),
        ([1800, 3600, 3600, 7200, 900], 0.5, True),
        ([40, 80, 120, 40, 160], 40, True),
        ([30, 2, 4, 1, 8], 30, False),
    ],
)
def test_bare_numbers_are_hours_unless_plainly_smaller_units(cells, hours, is_doubted):
    text = columns(Order=range(101, 101 + len(cells)), Duration=cells)
    assert backlog_of(text).jobs[0].duration_hours == hours
    assert any(doubt.remedy == "unit_hours" for doubt in doubts_of(text)) == is_doubted
    assert backlog_of(text, unit_hours=1).jobs[0].duration_hours == cells[0]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Actual hours", [1, 2, 3]),
        ("Days open", [12, 3, 40]),
        ("Cost center", [4010, 4010, 4020]),
        ("Status date", ["15.03.2027"] * 3),
        ("Parent order", [9001, 9001, 9002]),
        ("Last done", ["15.03.2021"] * 3),
        ("Actual release date", ["15.03.2021", "16.03.2021", ""]),
        ("MAT", ["C01", "C22", "C01"]),
        ("Quantity", [3, 1, 2]),
        ("Requested by", ["Stores", "Kiln", "Stores"]),
    ],
)
def test_a_header_about_something_else_goes_unread_and_is_named(header, cells):
    text = columns(Order=[11, 12, 13], Text=["a", "b", "c"], **{header: cells})
    assert header not in roles_of(text)
    assert any(header in doubt.text for doubt in doubts_of(text, default_hours=1))


def test_columns_with_strange_headers_are_known_by_their_cells_and_shown_as_guesses():
    text = columns(
        Xa=["K-31", "K-32", "K-35", "K-36"],
        Xb=["Mend the door", "Paint the rail", "Fit a lamp", "Oil the hinge"],
        Xc=["completed", "open", "closed by nights", "on hold"],
        Xd=["High", "Low", "Low", "Medium"],
        Xe=["2 h", "30 min", "1 h", "45 min"],
        Xf=["Corrective", "Preventive", "Preventive", "Corrective"],
    )
    roles = ["name", "description", "status", "priority", "duration_hours", "type"]
    assert roles_of(text) == dict(zip(["Xa", "Xb", "Xc", "Xd", "Xe", "Xf"], roles, strict=True))
    assert table_of(text).guessed == set(roles)


def test_small_whole_numbers_are_people_only_if_the_work_bears_that_out():
    amounts = {"Order": [11, 12, 13, 14], "Duration": [2, 4, 1, 3], "Work": [4, 4, 3, 6]}
    assert roles_of(columns(**amounts, Zq=[2, 1, 3, 2]))["Zq"] == "people"
    assert "Zq" not in roles_of(columns(**amounts, Zq=[1, 2, 2, 3]))


@pytest.mark.parametrize(
    ("cells", "ids"),
    [
        ({"Aviso": [91, 92, 93], "Orden": ["", "", 551]}, ["91", "92", "93"]),
        ({"Avis": [91, 92, 93], "Ordre": [551, 551, 551]}, ["91", "92", "93"]),
        ({"Notification": [91, 92, 93], "Order": [551, 552, 553]}, ["551", "552", "553"]),
        ({"No": [1, 2, 3, 4], "Ref": ["A7", "A9", "B2", "B3"]}, ["A7", "A9", "B2", "B3"]),
        ({"MntPlan": [61, 61], "Call_No.": [33, 34], "Order": [400, ""]}, ["400", "61/34"]),
    ],
)
def test_the_id_is_the_column_that_is_filled_and_tells_rows_apart(cells, ids):
    text = columns(**cells, Text=["Oil"] * len(ids), Hours=[1] * len(ids))
    assert [job.name for job in backlog_of(text).jobs] == ids


def test_the_operations_text_is_the_one_that_changes_within_an_order():
    text = columns(
        Order=[5, 5, 6, 6],
        Activity=["0010", "0020", "0010", "0020"],
        Order_Description=["Mend pump", "Mend pump", "Mend fan", "Mend fan"],
        Object_Description=["Lock out", "Change seal", "Lock out", "Fit blade"],
        Work=[1, 2, 1, 3],
    )
    assert backlog_of(text).jobs[1].description == "Change seal"


def test_assets_get_their_names_and_places():
    backlog = backlog_of(
        "Order;Description;Hours;Equipment;Description;Functional loc.;Description\n"
        "1;Seal;1;1005;Bag maker 4;CW-4;Packing hall\n2;Roof;1;;;CW-5;Store\n"
        "3;Belt;1;1005;Bag maker 4;CW-4;Packing hall\n"
    )
    assert [job.description for job in backlog.jobs] == ["Seal", "Roof", "Belt"]
    assert [(a.name, a.description, a.location) for a in backlog.assets] == [
        ("1005", "Bag maker 4", "Packing hall (CW-4)"),
        ("CW-5", "Store", ""),
    ]


def test_a_blank_description_is_taken_from_the_next_best_column():
    brief = ["Tap drips", "Door sticks", "Lamp out", "Fan noisy", ""]
    text = columns(WO=range(5), Brief_Desc=brief, Problem=[f"No heat {n}" for n in range(5)])
    jobs = backlog_of(text, default_hours=1).jobs
    assert [job.description for job in jobs] == [*brief[:4], "No heat 4"]


def test_people_under_another_header_and_a_choice_that_overrules_it():
    text = "Work Order,Estimated Hs,Trade,Persons Required\n1,2,Fitter,3\n"
    assert backlog_of(text).jobs[0].needs == (Need("Fitter", 3),)
    kept = backlog_of(text, roles={"persons required": ""}).jobs[0]
    assert (kept.needs, kept.extra) == ((Need("Fitter", 1),), {"Persons Required": "3"})


def test_a_line_of_units_under_the_header_and_a_total_do_not_mislead():
    backlog = backlog_of("W/O No.;Text;Duration\n;;min\n1001;Oil;30\n1002;Belt;90\nTotal;;120\n")
    assert [(job.name, job.duration_hours) for job in backlog.jobs] == [
        ("1001", 0.5),
        ("1002", 1.5),
    ]


def test_a_time_column_goes_with_its_own_date():
    text = (
        "Order;Hours;Earliest start date;Earliest start time;Basic start time\n"
        "1;1;15.03.2027;09:00;06:00\n"
    )
    assert backlog_of(text).jobs[0].listed_start.hour == 9


def test_of_two_sheets_that_are_alike_the_longer_is_read_and_the_other_named(tmp_path):
    header = ["Order", "Text", "Hours"]
    sheets = {
        "Top": [[*header, "Trade"], [1, "Oil", 1, "M"]],
        "All": [header, *([n, "Oil", 1] for n in range(101, 140))],
    }
    doubts = doubts_of(workbook(tmp_path / "list.xlsx", **sheets).read_bytes())
    assert doubts[0].text == 'Only the sheet "All" was read, and not Top.'


def test_what_stands_for_nothing_is_blank():
    backlog = backlog_of(
        "Ticket;RTO #;Text;Hours;Trade;Due date\n61;E-1;Oil;1;MECH;NULL\n62;E-2;Belt;2;MECH;\n"
        "N/A;E-3;Lamp;nan;N/A;\nTicket;Name;;;;\n"
    )
    assert [(job.name, job.needs[0].crew) for job in backlog.jobs[1:]] == [
        ("62", "MECH"),
        ("E-3", "Maintenance"),
    ]
    assert (backlog.warnings, backlog.jobs[2].has_assumed_duration) == ([], True)


def test_a_portuguese_project_table():
    jobs = backlog_of(
        "Id;Nível_da_estrutura_de_tópicos;Nome;Porcentagem_Real;Duração;Início;Predecessoras\n"
        "1;1;Parada;10;9 hrs;Seg 01/03/27 08:00;\n2;2;Andaime;100;1 hr;Seg 01/03/27 08:00;\n"
        "3;2;Limpar;0;1 dia;Ter 02/03/27 08:00;\n4;2;Entrega;0;0 hrs;Qua 03/03/27 08:00;3II+2 hrs\n"
    ).jobs
    assert [
        (j.name, j.duration_hours, j.listed_start.day, list(map(str, j.after))) for j in jobs
    ] == [
        ("3", 8, 2, []),
        ("4", 0, 3, ["3 SS+2wh"]),
    ]
