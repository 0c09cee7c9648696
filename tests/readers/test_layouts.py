"""Invented files in the styles of many countries' portals, loggers and spreadsheets."""

import pytest
from meter_files import SPANS, ZONE, Layout, Truth

from fleetdiff import inspect

BOTH = {"import": "a", "export": "b"}
SOLAR = {"import": "a", "pv": "b"}
DE = "%d.%m.%Y %H:%M"
ISO = "%Y-%m-%d %H:%M"
BUT_FIRST = slice(1, None)
BUT_LAST = slice(None, -1)


def layout(header, row, holds=None, **settings):
    row = row.replace(":DE}", f":{DE}}}").replace(":ISO}", f":{ISO}}}")
    settings.setdefault("decimal", "," if ";" in row else ".")
    return Layout(header, row, holds or {"import": "a"}, **settings)


LAYOUTS = {
    "british supplier": layout(
        "Consumption (kwh), Estimated Cost Inc. Tax (p), Standing Charge Inc. Tax (p), Start, End",
        "{a}, {b}, 1.1, {iso}, {iso_end}",
        minutes=30,
    ),
    "british hub in utc": layout(
        "timestamp (UTC),energyConsumption (kWh)", "{utc:ISO},{a}", minutes=30
    ),
    "british display": layout("epochTimestamp,kWh,dateTime", "{unix},{a},{start:ISO}", minutes=30),
    "british settlement periods": layout(
        "MPAN,Settlement Date,Settlement Period,AI kWh,AE kWh,RI kVArh",
        "1200012345678,{start:%d/%m/%Y},{slot},{a},{b},{c}",
        BOTH,
        minutes=30,
    ),
    "irish network": layout(
        "MPRN,Meter Serial Number,Read Value,Read Type,Read Date and End Time",
        "10001234567,00003456,{a_kw},Active Import Interval (kW),{end:%d-%m-%Y %H:%M}\n"
        "10001234567,00003456,{b_kw},Active Export Interval (kW),{end:%d-%m-%Y %H:%M}",
        {"10001234567/import": "a", "10001234567/export": "b"},
        minutes=30,
        newest_first=True,
    ),
    "texan hub": layout(
        "ESIID,USAGE_DATE,REVISION_DATE,USAGE_START_TIME,USAGE_END_TIME,USAGE_KWH,"
        "ESTIMATED_ACTUAL,CONSUMPTION_SURPLUSGENERATION",
        "'1044372000,{start:%m/%d/%Y},11/30/2024 07:12:01, {start:%H:%M}, {end:%H:%M},{a},A,"
        "Consumption\n"
        "'1044372000,{start:%m/%d/%Y},11/30/2024 07:12:01, {start:%H:%M}, {end:%H:%M},{b},A,"
        "Surplus Generation",
        BOTH,
        minutes=15,
    ),
    "american hour ending": layout(
        "Account,Date,Hour Ending,kWh,Temperature (F)", "7700123,{start:%m/%d/%Y},{slot},{a},{b_wh}"
    ),
    "american words": layout(
        "Date,Time,Usage (kWh),Cost", '"{start:%b %d, %Y}",{start:%I:%M %p},{a},${b}'
    ),
    "american span": layout(
        "Usage Date,Interval,Usage,Units",
        "{start:%m/%d/%Y},{start:%I:%M %p} - {end:%I:%M %p},{a},KWH",
    ),
    "american demand too": layout(
        "Meter,Interval End Time,kWh,kW,kVARh,Power Factor",
        "A77,{end:%m/%d/%Y %I:%M:%S %p},{a},{a_kw},{b},0.9",
        minutes=15,
    ),
    "american delivered and received": layout(
        "Service Point,Start Time,kWh Delivered,kWh Received", "991,{start:ISO},{a},{b}", BOTH
    ),
    "american abbreviations": layout(
        "Meter Number,Read Date,KWH_DEL,KWH_REC", "991,{start:ISO},{a},{b}", BOTH
    ),
    "canadian net": layout(
        '"Account Holder","Account Number","Interval Start Date/Time","Net Consumption (kWh)",'
        '"Demand (kW)","Power Factor (%)","Estimated Usage","Service Address"',
        '"A B","\'000123","{start:ISO}","{a}","N/A","N/A","","1 Main St"',
        {"net": "a"},
    ),
    "quebec": layout(
        "Contrat;Date et heure;kWh;Code de consommation;Température moyenne (°C);Code",
        "0312345678;{start:ISO}:00;{a};R;-{b_wh};R",
        encoding="cp1252",
        newest_first=True,
    ),
    "australian retailer": layout(
        "AccountNumber,NMI,DeviceNumber,DeviceType,RegisterCode,RateTypeDescription,StartDate,"
        "EndDate,ProfileReadValue,RegisterReadValue,QualityFlag",
        "70123,6102000,7001,COMMS4D,7001#E1,Generalusage,{start:%d/%m/%Y %I:%M:%S %p},"
        "{last:%d/%m/%Y %I:%M:%S %p},{a},0,A\n"
        "70123,6102000,7001,COMMS4D,7001#B1,Solar,{start:%d/%m/%Y %I:%M:%S %p},"
        "{last:%d/%m/%Y %I:%M:%S %p},{b},0,A",
        SOLAR,
        minutes=30,
        options={"unit": "kWh"},
    ),
    "australian usage types": layout(
        "Usage Type,Amount Used (kWh),From (date/time),To (date/time)",
        "Consumption,{a},{iso},{iso_end}\nFeed In,{b},{iso},{iso_end}",
        BOTH,
        minutes=30,
    ),
    "finnish hub": layout(
        "Mittauspisteen tunnus;Tuotteen tyyppi;Resoluutio;Yksikkötyyppi;Lukeman tyyppi;Alkuaika;"
        "Määrä;Laatu",
        "643001234;8716867000030;PT15M;kWh;BN01;{utc:%Y-%m-%dT%H:%M:%SZ};{a};OK",
        {"643001234/import": "a"},
        minutes=15,
    ),
    "finnish portal": layout(
        "Aika;Kulutus (kWh);Lämpötila", "maanantai {start:%-d.%-m.%Y klo %H.%M};{a};-{b}"
    ),
    "danish hub": layout(
        "MålepunktsID;Fra_dato;Til_dato;Mængde;Måleenhed;Kvalitet;Type",
        "571313100;{start:%d-%m-%Y %H:%M:%S};{end:%d-%m-%Y %H:%M:%S};{a};KWH;Målt;Tidsserie",
        {"571313100/import": "a"},
    ),
    "norwegian hub": layout("Fra;Til;KWH 60 Forbruk;Kvalitet", "{start:DE};{end:DE};{a};Målt"),
    "swedish": layout(
        "Anläggnings-ID:;735999100\n\nDatum;Timme;Förbrukning (kWh);Produktion (kWh)",
        "{start:%Y-%m-%d};{start:%H}-{end:%H};{a};{b}",
        SOLAR,
        encoding="cp1252",
    ),
    "estonian": layout(
        "EIC;38ZEE-001\n\nPeriood;Võrgust tarbitud (kWh);Võrku antud (kWh)",
        "{start:DE};{a};{b}",
        BOTH,
    ),
    "polish": layout(
        "Data; Strefa; Wartość kWh;Rodzaj",
        "{start:%Y-%m-%d} {end24};T1;{a};pobór\n{start:%Y-%m-%d} {end24};T1;{b};oddanie",
        BOTH,
        encoding="cp1250",
    ),
    "czech": layout(
        '"Datum";"+A/840123 [kW]";"Status";"Datum";"-A/840123 [kW]";"Status";',
        '"{start:%d.%m.%Y} {end24}:00";{a_kw};"naměřená data OK";'
        '"{start:%d.%m.%Y} {end24}:00";{b_kw};"naměřená data OK";',
        BOTH,
        minutes=15,
        encoding="cp1250",
    ),
    "slovenian": layout(
        "Merilno mesto,Časovna značka,Energija A+ [kWh],Energija A- [kWh],P+ Prejeta delovna moč "
        "[kW],P- Oddana delovna moč [kW],Energija R+ [kVArh],Blok",
        "3-1234,{end:%Y-%m-%dT%H:%M:%S},{a},{b},{a_kw},{b_kw},{c},3",
        BOTH,
        minutes=15,
    ),
    "hungarian": layout(
        "Gyáriszám;Azonosító;Idő;Hatásos energia vételezés;Státusz;Mértékegység",
        "990123;HU000210;{end:%Y.%m.%d. %H:%M};{a};W;kWh",
        minutes=15,
    ),
    "romanian": layout("Data;Ora;Energie consumată (kWh)", "{start:%d.%m.%Y};{start:%H:%M};{a}"),
    "turkish": layout(
        "Tesisat No;Tarih;Saat;Çekiş (kWh);Veriş (kWh)",
        "4001234;{start:%d.%m.%Y};{start:%H:%M};{a};{b}",
        BOTH,
        encoding="cp1254",
    ),
    "greek": layout(
        "Ημερομηνία;Κατανάλωση (kWh);Παραγωγή (kWh)",
        "{start:%d/%m/%Y %H:%M};{a};{b}",
        SOLAR,
    ),
    "russian": layout(
        "Дата;Время;Потребление, кВт·ч",
        "{start:%d.%m.%Y};{start:%H:%M}-{end:%H:%M};{a}",
        encoding="cp1251",
    ),
    "japanese": layout(
        "年月日,時刻,使用量(kWh),売電量(kWh)",
        "{start:%Y/%m/%d},{start:%H:%M},{a},{b}",
        BOTH,
        minutes=30,
        encoding="cp932",
    ),
    "chinese": layout(
        "电表编号,时间,用电量(千瓦时)",
        "31001,{start:%Y年%m月%d日 %H:%M},{a}",
        {"31001/import": "a"},
        encoding="gb18030",
    ),
    "austrian end stamps": layout(
        "Messzeitpunkt;Gemessener Verbrauch (kWh);Ersatzwert;", "{end:DE};{a};;", minutes=15
    ),
    "austrian from and to": layout(
        "Datum von;Datum bis;Energiemenge in kWh;Ersatzwert", "{start:DE};{end:DE};{a};", minutes=15
    ),
    "austrian end named": layout(
        "Ende Ablesezeitraum;Messintervall;Abrechnungsmaßeinheit;AT0031 - Verbrauch [kWh]",
        "{iso_end};QH;KWH;{a}",
        minutes=15,
    ),
    "german load curve": layout(
        "Lastgang\nMarktlokation;51234567890\nZeitraum;12.01.2024 - 15.01.2024\n\n"
        "Datum;Uhrzeit;Wirkleistung;Blindleistung;Status\n;;kW;kvar;",
        "{start:%d.%m.%Y};{end24};{a_kw};{b_kw};W",
        {"51234567890/import": "a"},
        minutes=15,
        footer="Summe;;1234,5;22,1;\nMaximum;;3,2;1,1;",
    ),
    "german obis rows": layout(
        "Zählpunkt;OBIS;Zeitstempel;Wert;Einheit",
        "DE0001;1-1:1.29.0;{end:DE};{a};kWh\nDE0001;1-1:2.29.0;{end:DE};{b};kWh\n"
        "DE0001;1-1:3.29.0;{end:DE};{c};kvarh",
        BOTH,
        minutes=15,
    ),
    "german registers": layout(
        "Zeit;Zählerstand 1.8.0 (kWh);Zählerstand 2.8.0 (kWh)",
        "{start:DE};{a_before};{b_before}",
        BOTH,
        skip=BUT_LAST,
    ),
    "swiss tariffs": layout(
        "Zeitraum;Bezug HT [kWh];Bezug NT [kWh];Rücklieferung [kWh]",
        "{start:DE} - {end:DE};{a};{c};{b}",
        {"import": "ac", "export": "b"},
        decimal=".",
    ),
    "dutch dongle": layout(
        "time,Import T1 kWh,Import T2 kWh,Export T1 kWh,L1 max W",
        "{start:ISO},{a_before},{c_before},{b_before},{a_w}",
        {"import": "ac", "export": "b"},
        minutes=15,
        skip=BUT_LAST,
    ),
    "dutch supplier": layout(
        "datum_tijd;levering_normaal [kWh];levering_laag [kWh];teruglevering_normaal [kWh];"
        "Gas [m3];buitentemperatuur",
        "{start:%d-%m-%Y %H:%M:%S %z};{a};{c};{b};0,1;4",
        {"import": "ac", "export": "b"},
    ),
    "belgian in french": layout(
        "Du (date);De (heure);Au (date);À (heure);Code EAN;Registre;Volume;Unité",
        "{start:%d/%m/%Y;%H:%M};{end:%d/%m/%Y;%H:%M};5414;Prélèvement jour;{a};kWh\n"
        "{start:%d/%m/%Y;%H:%M};{end:%d/%m/%Y;%H:%M};5414;Injection jour;{b};kWh",
        BOTH,
        minutes=15,
    ),
    "french long form": layout(
        "Identifiant PRM;Date de début;Date de fin;Grandeur physique;Grandeur métier;Unité;"
        "Horodate;Valeur;Nature;Pas",
        "0912345;2024-01-01 00:00:00;2024-12-01 00:00:00;PA;CONS;W;{end:ISO}:00;{a_w};B;PT30M",
        {"0912345/import": "a"},
        minutes=30,
    ),
    "french hours": layout(
        "Date;Heure;Puissance soutirée (W)", "{start:%d/%m/%Y};{start:%Hh%M};{a_w}", minutes=30
    ),
    "spanish hub": layout(
        "cups;fecha;hora;consumo_kWh;metodoObtencion;energiaVertida_kWh",
        "ES0021;{start:%Y/%m/%d};{slot:02}:00;{a};Real;{b}",
        BOTH,
    ),
    "spanish network": layout(
        "CUPS;FECHA-HORA;INV / VER;PERIODO TARIFARIO;CONSUMO Wh;GENERACION Wh;",
        "ES0021;{end:%Y/%m/%d %H:%M};0;Valle;{a_wh};{b_wh};",
        SOLAR,
    ),
    "spanish codes": layout(
        "CUPS;Fecha;Hora;AE_kWh;AS_KWh;AE_AUTOCONS_kWh;REAL/ESTIMADO",
        "ES0031;{start:%d/%m/%Y};{slot};{a};{b};{c};R",
        BOTH | {"ae_autocons": "c"},
    ),
    "italian": layout(
        "POD;Data;Ora;Energia attiva prelevata (kWh);Energia attiva immessa (kWh);Fascia",
        "IT001E123;{start:%Y%m%d};{start:%H%M};{a};{b};F1",
        BOTH,
        minutes=15,
    ),
    "portuguese": layout(
        "Contador;Data;Hora;Consumo registado (kW);Injeção registada (kW);Estado",
        "1234;{end:%Y/%m/%d;%H:%M};{a_kw};{b_kw};Real",
        BOTH,
        minutes=15,
    ),
    "inverter portal": layout(
        "Date/Time,Energy Produced (Wh),Energy Consumed (Wh),Exported to Grid (Wh),"
        "Imported from Grid (Wh)",
        "{start:%Y-%m-%d %H:%M:%S %z},{c_wh},{c_wh},{b_wh},{a_wh}",
        BOTH | {"pv": "c", "energy_consumed": "c"},
        minutes=15,
        footer='Total,"1,000","2,000","3,000","4,000"',
    ),
    "inverter with a row of units": layout(
        "Datum und Uhrzeit,Energie ins Netz eingespeist,Energie vom Netz bezogen,PV Produktion\n"
        "[dd.MM.yyyy HH:mm],[Wh],[Wh],[Wh]",
        "{start:DE},{b_wh},{a_wh},{c_wh}",
        BOTH | {"pv": "c"},
        minutes=5,
    ),
    "battery app": layout(
        "Date time,Home (kW),Solar (kW),Battery (kW),Energy Remaining (%)",
        "{iso},{a_kw},{b_kw},{c_kw},55",
        {"home": "a", "pv": "b", "battery": "c"},
        minutes=5,
    ),
    "three phases and their total": layout(
        "time,P L1 (W),P L2 (W),P total (W),U L1 (V),I L1 (A)",
        "{iso},{b_w},{c_w},{a_w},230.1,1.2",
    ),
    "counters newest first": layout(
        '"Date & Time","Usage [kWh]","Generation [kWh]"',
        "{unix},{a_before},{b_before}",
        SOLAR,
        newest_first=True,
        skip=BUT_LAST,
    ),
    "counter beside its steps": layout(
        "Timestamp,Meter reading (kWh),Consumption (kWh)", "{start:ISO},{a_total},{a}"
    ),
    "counter before and after": layout(
        "Time,Start read (kWh),End read (kWh),Usage (kWh)", "{start:ISO},{a_before},{a_total},{a}"
    ),
    "negative export": layout("time,import_kwh,export_kwh", "{start:ISO},{a},{b_minus}", BOTH),
    "research table": layout(
        "Date;Time;Global_active_power;Global_reactive_power;Voltage;Global_intensity",
        "{start:%-d/%-m/%Y;%H:%M:%S};{a_kw};{b};234.8;18.4",
        decimal=".",
        options={"unit": "kW"},
    ),
    "column per client": layout(
        '"";"MT_001";"MT_002";"MT_003"',
        '"{end:ISO}:00";{a_kw};{b_kw};{c_kw}',
        {"MT_001/import": "a", "MT_002/import": "b", "MT_003/import": "c"},
        minutes=15,
        options={"unit": "kW"},
    ),
    "column per numbered meter": layout(
        "Readings in kWh\nTime,100234,100235",
        "{start:ISO},{a},{b}",
        {"100234/import": "a", "100235/import": "b"},
    ),
    "column per named building": layout(
        "Time,Library (kW),Town hall (kW),School (kW)",
        "{start:ISO},{a_kw},{b_kw},{c_kw}",
        {"Library/import": "a", "Town hall/import": "b", "School/import": "c"},
    ),
    "meters above channels": layout(
        ",H1,,H2\nTime,Import kWh,Export kWh,Import kWh",
        "{start:ISO},{a},{b},{c}",
        {"H1/import": "a", "H1/export": "b", "H2/import": "c"},
    ),
    "substation in megawatts": layout(
        "Year,Month,Day,Hour,Load (MW)", "{start.year},{start.month},{start.day},{slot},{a_mwh}"
    ),
    "data frame with its index": layout(
        ",household,ts,energy_wh",
        "{row},7,{unix}000,{a_wh}\n{row},8,{unix}000,{b_wh}",
        {"7/import": "a", "8/import": "b"},
    ),
    "time series database": layout(
        "#datatype,string,long,dateTime:RFC3339,double,string,string\n"
        ",result,table,_time,_value,_field,device",
        ",_result,0,{utc:%Y-%m-%dT%H:%M:%SZ},{a_w},power_w,d1\n"
        ",_result,1,{utc:%Y-%m-%dT%H:%M:%SZ},230.5,voltage,d1",
    ),
    "database dump": layout(
        "meter|read_at|kwh|loaded_at",
        "m1|{start:%Y-%m-%d %H:%M:%S%z}|{a}|2024-12-01 03:00:00+01",
    ),
    "oracle dump": layout(
        "METER_NO,READ_DTTM,KWH", "77,{start:%d-%b-%y %I.%M.%S.000000000 %p},{a}"
    ),
    "offset in the header": layout("Time (UTC+00:00),kWh", "{utc:ISO},{a}"),
    "zone in a title": layout("Time zone: UTC\nTime,kWh", "{utc:ISO},{a}"),
    "zone in a column": layout("Time,Time zone,kWh", "{start:ISO},{start:%Z},{a}"),
    "length in a column": layout(
        "Meter,Start,Interval length (min),kWh", "m1,{start:ISO},15,{a}", minutes=15
    ),
    "units in the cells": layout("Time,Consumption", "{start:ISO},{a} kWh"),
    "aligned with spaces": layout(
        "date        time   kWh", "{start:%Y-%m-%d}  {start:%H:%M}  {a:>8}"
    ),
    "no header": layout("", "{start:ISO},{a}", options={"unit": "kWh"}),
    "gas in the same file": layout(
        "Type,Date,Start time,Usage,Units",
        "Electric usage,{start:%Y-%m-%d,%H:%M},{a},kWh\n"
        "Natural gas usage,{start:%Y-%m-%d,%H:%M},{b},therms",
    ),
    "gas also in kwh": layout(
        "Fuel,Time,Consumption (kWh)", "Electricity,{start:ISO},{a}\nGas,{start:ISO},{b}"
    ),
    "direction as a letter": layout(
        "Meter,Time,Import/Export,kWh", "m1,{start:ISO},I,{a}\nm1,{start:ISO},E,{b}", BOTH
    ),
    "units glued to names": layout("Time,ImportkWh,ExportkWh", "{start:ISO},{a},{b}", BOTH),
    "hours with no minutes": layout("Hour,kWh", "{start:%Y-%m-%d %H},{a}"),
    "utc in a column": layout("Time,Time zone,kWh", "{utc:ISO},UTC,{a}"),
    "offset as a name for the zone": layout("Time (UTC+1),kWh", "{start:ISO},{a}"),
    "a status that looks like watts": layout("Zeit;Wert [kWh];Kennung", "{start:DE};{a};W"),
    "maximum beside the mean": layout(
        "Time,Average power (kW),Max power (kW),Min power (kW)", "{start:ISO},{a_kw},{b_kw},0"
    ),
    "tariff on each row": layout(
        "Meter,Time,Tariff,Price (p/kWh),kWh", "m1,{start:ISO},Rate {start.hour},{b_wh},{a}"
    ),
    "two meters at one supply point": layout(
        "EAN,Serial,Time,Import kWh",
        "5414,S100,{start:ISO},{a}\n5414,S200,{start:ISO},{b}",
        {"5414/S100/import": "a", "5414/S200/import": "b"},
    ),
    "meters and directions in the names": layout(
        "time,house1_import_kwh,house1_export_kwh,house2_import_kwh",
        "{iso},{a},{b},{c}",
        {"house1/import": "a", "house1/export": "b", "house2/import": "c"},
    ),
    "meters called after people": layout(
        "name,time,kWh",
        "Anna,{start:ISO},{a}\nBert,{start:ISO},{b}",
        {"Anna/import": "a", "Bert/import": "b"},
    ),
    "compact stamps": layout("ID;ZEIT;KWH", "4711;{start:%Y%m%d%H%M};{a}", minutes=15),
    "a unit for the title": layout(
        "Verbrauchswerte\nEinheit: Wh\nAnschlussleistung: 11 kW\nZeit;Wert", "{start:DE};{a_wh}"
    ),
    "hours as am and pm": layout("Date,Hour,kWh", "{start:%m/%d/%Y},{start:%-I %p},{a}"),
    "unnamed end stamps": layout("Time,kWh", "{end:ISO},{a}", minutes=30),
    "words we do not know": layout(
        "Mita;Wakati;Nishati (kWh)",
        "K100;{start:DE};{a}\nK200;{start:DE};{b}",
        {"K100/import": "a", "K200/import": "b"},
    ),
    "unit split into words": layout("Date Time,Consumption K Wh", "{start:ISO},{a}"),
    "accounting negatives": layout(
        "Time,Import (kWh),Export (kWh),Solar (kWh)",
        "{start:ISO},{a},({b}),{c}-",
        BOTH | {"pv": "c"},
    ),
    "new zealand retailer": layout(
        "HDR,ICPCONS,1.1,ABCD,CUST,01/12/2024\nRecord,ICP,Meter serial,Flow direction,"
        "Register content,Period of availability,Read start,Read end,Read status,Active energy kWh",
        "DET,0001234567AB123,2100,X,UN,24,{start:%d/%m/%Y %H:%M}:01,{end:%d/%m/%Y %H:%M}:00,RD,{a}",
        minutes=30,
    ),
    "ontario tiers": layout(
        "Reading Date,Off-Peak Usage (kWh),Mid-Peak Usage (kWh),On-Peak Usage (kWh),Cost ($)",
        "{start:ISO},{a},{b},{c},0.12",
        {"import": "abc"},
    ),
    "new york": layout(
        "Name,A B\nAddress,1 Main St\nAccount Number,12345\nService,Service 1\n\n"
        "TYPE,DATE,START TIME,END TIME,USAGE,UNITS,NOTES",
        "Electric usage,{start:%Y-%m-%d,%H:%M},{last:%H:%M},{a},kWh,",
        minutes=15,
    ),
    "american cooperative": layout(
        "Meter,Channel,Interval End,Value,UOM",
        "88,1,{end:%m/%d/%y %H:%M},{a},KWH\n88,2,{end:%m/%d/%y %H:%M},{b},KVARH",
    ),
    "american weekday first": layout(
        "Day,Hour,Usage kWh", '"{start:%A, %B %-d, %Y}",{start:%-I:%M%p},{a}'
    ),
    "date as javascript prints it": layout(
        "time,kWh", "{start:%a %b %d %Y %H:%M:%S GMT%z} (Central European Time),{a}"
    ),
    "date as in mail": layout("time,kWh", '"{start:%a, %d %b %Y %H:%M:%S %z}",{a}'),
    "date as the shell prints it": layout("time,kWh", "{start:%a %b %d %H:%M:%S %Z %Y},{a}"),
    "date with a comma": layout("Zeit;Verbrauch (kWh)", "{start:%d.%m.%Y, %H:%M} Uhr;{a}"),
    "date as sas prints it": layout("id,dt,kwh", "7,{start:%d%b%Y:%H:%M:%S},{a}"),
    "fractional unix time": layout("time,power (W)", "{unix}.000,{a_w}"),
    "latvian": layout(
        "Objekta EIC;Datums;Stunda;Patēriņš (kWh);Nodots tīklā (kWh)",
        "43Z-1;{start:%d.%m.%Y};{slot};{a};{b}",
        BOTH,
    ),
    "lithuanian": layout(
        "Objekto nr.;Data, valanda;Energijos tipas;Kiekis, kWh",
        "123456;{start:ISO};P+;{a}\n123456;{start:ISO};P-;{b}\n123456;{start:ISO};Q+;{c}",
        BOTH,
    ),
    "slovak": layout(
        "Dátum a čas;Činný odber (kW);Činná dodávka (kW);Jalový odber (kVAr)",
        "{end:DE};{a_kw};{b_kw};{c}",
        BOTH,
        minutes=15,
    ),
    "bulgarian": layout("Дата;Час;Консумация (кВтч)", "{start:%d.%m.%Y} \u0433.;{start:%H:%M};{a}"),
    "korean": layout(
        "고객번호,일자,시간,사용량(kWh),최대수요(kW),역률(%)",
        "0123456,{start:%Y-%m-%d},{end24},{a},{b_kw},98",
        minutes=15,
        encoding="cp949",
    ),
    "hebrew": layout("תאריך,שעה,צריכה בקוט״ש (kWh)", "{start:%d/%m/%Y,%H:%M},{a}", minutes=15),
    "brazilian": layout(
        "Instalação;Data/Hora;Consumo Ativo (kWh);Demanda (kW);Posto",
        "30012;{end:%d/%m/%Y %H:%M};{a};{a_kw};Fora Ponta",
        minutes=15,
    ),
    "indian block load": layout(
        "Meter No,RTC,Avg Voltage,Block Energy Wh Import,Block Energy VAh Import,"
        "Block Energy Wh Export",
        "X1001,{end:%d-%m-%Y %H:%M},230.1,{a_wh},{c_wh},{b_wh}",
        BOTH,
        minutes=30,
    ),
    "luxembourg": layout(
        "meteringPointCode,obisCode,startedAt,value,unit,type,version,calculated",
        "LU0001,1-1:1.29.0,{utc:%Y-%m-%dT%H:%M:%SZ},{a_kw},kW,Actual,2,false\n"
        "LU0001,1-1:2.29.0,{utc:%Y-%m-%dT%H:%M:%SZ},{b_kw},kW,Actual,2,false",
        BOTH,
        minutes=15,
    ),
    "polish balanced": layout(
        "Data;Energia czynna pobrana [kWh];Energia czynna oddana [kWh];"
        "Energia bierna indukcyjna [kvarh]",
        "{last:%Y-%m-%d %H:%M};{a};{b};{c}",
        BOTH,
    ),
    "german with feed-in spelt as delivery": layout(
        "Datum;Von;Bis;Bezug (kWh);Lieferung (kWh)",
        "{start:%d.%m.%Y;%H:%M};{end:%H:%M};{a};{b}",
        BOTH,
        minutes=15,
    ),
    "german per quarter hour": layout(
        "Zeitstempel;Verbrauch (kWh/15min)", "{start:DE};{a}", minutes=15
    ),
    "german thousands": layout("Zeit;Leistung [W]", "{start:DE};{a_grouped}", minutes=15),
    "french thousands": layout("Date;Puissance (W)", "{start:DE};{a_spaced}", minutes=15),
    "swedish from and to": layout(
        "Från;Till;Köpt el (kWh);Såld el (kWh);Spotpris (öre/kWh)",
        "{start:ISO};{end:ISO};{a};{b};{c_wh}",
        BOTH,
    ),
    "dutch hub": layout(
        "EAN;Datum;Van;Tot;Richting;Verbruik;Eenheid",
        "8716;{start:%d-%m-%Y;%H:%M};{end:%H:%M};LVR;{a};kWh\n"
        "8716;{start:%d-%m-%Y;%H:%M};{end:%H:%M};TLV;{b};kWh",
        BOTH,
        minutes=15,
    ),
    "energy monitor": layout(
        "Date/time UTC,Active energy Wh (A),Returned energy Wh (A),Min V,Max V",
        "{utc:ISO},{a_wh},{b_wh},229.1,233.2",
        BOTH,
        minutes=10,
    ),
    "circuits of one home": layout(
        "dataid,local_15min,air1,car1,grid,solar,leg1v",
        "661,{start:%Y-%m-%d %H:%M:%S%z},{a_kw},,{b_kw},{c_kw},121.2",
        {"air1": "a", "import": "b", "pv": "c"},
        minutes=15,
        options={"unit": "kW", "columns": {"air1": "air1", "grid": "import"}},
    ),
    "trial with general supply": layout(
        "CUSTOMER_ID,READING_DATETIME,CALENDAR_KEY,EVENT_KEY,GENERAL_SUPPLY_KWH,"
        "CONTROLLED_LOAD_KWH,GROSS_GENERATION_KWH",
        "10006414,{start:ISO}:00,{row},0,{a},{c},{b}",
        SOLAR | {"controlled_load": "c"},
        minutes=30,
    ),
    "london in blocks": layout("LCLid,tstp,energy(kWh/hh)", "MAC000002,{start:ISO}:00.0000000,{a}"),
    "simulated building stock": layout(
        "bldg_id,timestamp,out.electricity.total.energy_consumption.kwh,"
        "out.natural_gas.total.energy_consumption.kwh",
        "17,{end:ISO}:00,{a},{b}",
        minutes=15,
    ),
    "mean power per hour": layout("Tid;Effekt (kWh/h)", "{start:DE};{a_kw}", minutes=15),
    "energy and running total": layout("Time,kWh,Total kWh", "{start:ISO},{a},{a_total}"),
    "signed grid power": layout(
        "Time,Grid export (+) / import (-) kW", "{start:ISO},{a_minus}", {"net": "a"}
    ),
    "fuel as a column of codes": layout(
        "site,utility,time,usage,unit", "s1,E,{start:ISO},{a},kWh\ns1,G,{start:ISO},{b},m3"
    ),
    "hour and minute apart": layout(
        "Year,Month,Day,Hour,Minute,kW",
        "{start.year},{start.month},{start.day},{start.hour},{start.minute},{a_kw}",
        minutes=15,
    ),
    "hour and its quarter": layout(
        "Fecha;Hora;Cuarto;Consumo (kWh)",
        "{start:%d/%m/%Y};{hour};{quarter};{a}",
        minutes=15,
    ),
    "offset in its own column": layout(
        "Time,UTC offset,kWh", "{start:ISO},{start:%z},{a}", minutes=30
    ),
    "each meter with its own stamps": layout(
        "Time,Meter A kWh,Time,Meter B kWh",
        "{start:ISO},{a},{start:ISO},{b}",
        {"Meter A/import": "a", "Meter B/import": "b"},
    ),
    "meters with their total": layout(
        "Time,Flat 1 (kWh),Flat 2 (kWh),Total (kWh)",
        "{start:ISO},{a},{b},{ab}",
        {"Flat 1/import": "a", "Flat 2/import": "b"},
    ),
    "meters beside the weather": layout(
        "Time,H01,H02,Temperature,Holiday",
        "{start:ISO},{a},{b},{c_wh},0",
        {"H01/import": "a", "H02/import": "b"},
        options={"unit": "kWh"},
    ),
    "ids that are uuids": layout(
        "uuid,from,to,consumption,consumptionUnit,unitPrice",
        "3f2a9c1e-77aa-4b0e-9c1d-0a1b2c3d4e5f,{iso},{iso_end},{a},kWh,{b}",
        {"3f2a9c1e-77aa-4b0e-9c1d-0a1b2c3d4e5f/import": "a"},
    ),
    "self-consumption beside the grid": layout(
        "Time,Self-consumption (kWh),Grid consumption (kWh),Grid feed-in (kWh)",
        "{start:ISO},{c},{a},{b}",
        BOTH | {"self_consumption": "c"},
    ),
    "eigenverbrauch": layout(
        "Zeit;Eigenverbrauch [kWh];Verbrauch [kWh]",
        "{start:DE};{c};{a}",
        {"import": "a", "self_consumption": "c"},
    ),
    "delivered to the grid": layout(
        "Time,Received from grid (kWh),Delivered to grid (kWh)", "{start:ISO},{a},{b}", BOTH
    ),
    "received by the customer": layout(
        "Time,Energy supplied (kWh),Energy injected (kWh)", "{start:ISO},{a},{b}", BOTH
    ),
    "markdown table": layout("| Time | kWh |\n|---|---|", "| {start:ISO} | {a} |"),
}


@pytest.mark.parametrize("span", SPANS)
@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_gives_back_its_readings(read, name, span):
    layout = LAYOUTS[name]
    truth = Truth.of(SPANS[span], layout.minutes)
    readings = read(layout.text(truth).encode(layout.encoding), timezone=ZONE, **layout.options)
    layout.check(readings, truth)


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_reads_the_same_by_its_saved_description(read, tmp_path, name):
    layout = LAYOUTS[name]
    truth, file = Truth.of(minutes=layout.minutes), tmp_path / "meter.csv"
    file.write_bytes(content := layout.text(truth).encode(layout.encoding))
    inspect(file, save=tmp_path / "saved.yaml", **{"timezone": ZONE} | layout.options)
    layout.check(read(content, description=tmp_path / "saved.yaml"), truth)
