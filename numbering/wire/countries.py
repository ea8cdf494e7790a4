"""Country codes of ITU-T E.164, in the three digits of an international code (SRS 9.6.4)."""

COUNTRIES = {
    "030": "Greece",
    "031": "Netherlands",
    "032": "Belgium",
    "033": "France",
    "034": "Spain",
    "036": "Hungary",
    "039": "Italy",
    "040": "Romania",
    "041": "Switzerland",
    "043": "Austria",
    "044": "United Kingdom",
    "045": "Denmark",
    "046": "Sweden",
    "047": "Norway",
    "048": "Poland",
    "049": "Germany",
    "090": "Türkiye",
    "351": "Portugal",
    "352": "Luxembourg",
    "353": "Ireland",
    "358": "Finland",
    "359": "Bulgaria",
    "370": "Lithuania",
    "371": "Latvia",
    "372": "Estonia",
    "381": "Serbia",
    "385": "Croatia",
    "386": "Slovenia",
    "420": "Czechia",
    "421": "Slovakia",
}


def country_of(e164: str) -> str | None:
    return COUNTRIES.get(f"0{e164[:2]}") or COUNTRIES.get(e164[:3])
