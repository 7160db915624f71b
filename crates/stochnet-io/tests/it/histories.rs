//! Histories in both layouts, and dates as people write them.

use scenario_tree::{History, Time};
use stochnet_io::{
    DateOrder, Error, ErrorKind, HistoryOptions, Input, Loaded, RowYear, parse_month, read_history,
};

const NAMES: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];

fn read_with(text: &str, options: HistoryOptions) -> Result<Loaded<History>, Error> {
    read_history(&[Input::bytes("data/flow.csv", text)], &options)
}

#[track_caller]
fn read(text: &str) -> History {
    read_with(text, HistoryOptions::new()).unwrap().value
}

#[track_caller]
fn refusal(text: &str) -> Error {
    read_with(text, HistoryOptions::new()).unwrap_err()
}

#[track_caller]
fn assert_says(error: &Error, line: u64, words: &str) {
    assert!(
        error.line() == Some(line) && error.cause().contains(words),
        "{error}"
    );
}

/// The series `flow`, which counts 0, 1, 2 and so on from November 1999 to January 2001.
fn counting() -> History {
    let empty = History::new(12, Time::new(1999, 11)).unwrap();
    empty.with_series("flow", (0..15).map(f64::from)).unwrap()
}

/// That series as rows, each with the time that `write` makes of its year and month.
fn rows(write: impl Fn(i64, usize) -> String) -> Vec<String> {
    let row = |step| {
        let time = counting().time(step);
        format!("{};{step}\n", write(time.year(), time.season()))
    };
    (0..15).map(row).collect()
}

#[test]
fn every_form_of_date_gives_the_same_history_in_either_order() {
    type WriteTime = fn(i64, usize) -> String;
    let forms: [(&str, WriteTime); 18] = [
        ("year;month", |year, month| format!("{year};{month}")),
        ("Month;YEAR", |year, month| format!("{month:02};{year}")),
        ("year;month", |year, month| format!("{year}.0;{month}.0")),
        ("year;month", |year, month| {
            format!("{year};{}.", NAMES[month - 1].to_uppercase())
        }),
        ("month", |year, month| format!("{year}-{month:02}")),
        ("date", |year, month| format!("{year}-{month:02}")),
        ("date", |year, month| format!("{year}-{month:02}-28")),
        ("date", |year, month| {
            format!("{year}-{month:02}-01T00:00:00Z")
        }),
        ("date", |year, month| format!("{year}/{month}/1 0:00")),
        ("date", |year, month| format!("{year}M{month:02}")),
        ("date", |year, month| format!("{year}{month:02}")),
        ("date", |year, month| format!("{month:02}/{year}")),
        ("date", |year, month| format!("{} {year}", NAMES[month - 1])),
        ("date", |year, month| {
            format!("{} 1st, {year}", NAMES[month - 1])
        }),
        ("date", |year, month| format!("28.{month:02}.{year}")),
        ("date", |year, month| format!("{month}/28/{year}")),
        ("date", |year, month| format!("01/{month:02}/{year}")),
        ("date", |year, month| format!("{month:02}/01/{year}")),
    ];
    for (header, write) in forms {
        let mut rows = rows(write);
        for _ in 0..2 {
            assert_eq!(
                read(&format!("{header};flow\n{}", rows.concat())),
                counting(),
                "{}",
                rows[0]
            );
            rows.reverse();
        }
    }
}

#[test]
fn a_title_that_looks_like_a_header_is_skipped() {
    let dated = rows(|year, month| format!("{year}-{month:02}")).concat();
    let split = rows(|year, month| format!("{year};{month}")).concat();
    assert_eq!(read(&format!("Data\n\ndate;flow\n{dated}")), counting());
    assert_eq!(
        read(&format!("Date;2024-05-01\nyear;month;flow\n{split}")),
        counting()
    );
}

#[test]
fn single_months_are_parsed_or_refused() {
    for text in [
        "2013-03",
        "March 2013",
        "março de 2013",
        "31 Mar 2013",
        "20130331",
        "2013.03",
        "03/03/2013",
    ] {
        assert_eq!(parse_month(text), Some(Time::new(2013, 3)), "{text}");
    }
    for text in [
        "",
        "2013",
        "2013-13",
        "2013-02-30",
        "2013.1",
        "03/04/2013",
        "Mar-13",
        "2013-Q1",
        "-2013-03",
        "12:30",
    ] {
        assert_eq!(parse_month(text), None, "{text}");
    }
}

#[test]
fn spreadsheet_day_numbers_are_dates() {
    // 41275 is 1 January 2013, and 41333 is 28 February.
    let loaded = read_with(
        "date,x\n41274,1\n41275,2\n41333,3\n41334,4\n",
        HistoryOptions::new(),
    )
    .unwrap();
    assert_eq!(
        (loaded.value.start(), loaded.value.end()),
        (Time::new(2012, 12), Time::new(2013, 3))
    );
    assert!(loaded.notes[0].to_string().contains("day numbers"));
    assert_says(&refusal("date,x\n2012,1\n2013,2\n"), 2, "is not a month");
}

#[test]
fn an_ambiguous_date_names_the_option_that_settles_it() {
    let text = "date,x\n03/04/2013,1\n04/05/2013,2\n";
    let error = refusal(text);
    assert_eq!(error.kind(), ErrorKind::Ambiguous);
    assert_says(
        &error,
        2,
        "--date-order dmy if it is in month 4 of year 2013, or --date-order mdy if in month 3",
    );
    let start = |text, options| read_with(text, options).unwrap().value.start();
    let ordered = |order| HistoryOptions::new().date_order(order);
    assert_eq!(
        start(text, ordered(DateOrder::DayMonthYear)),
        Time::new(2013, 4)
    );
    assert_eq!(
        start(text, ordered(DateOrder::MonthDayYear)),
        Time::new(2013, 3)
    );

    let short = "date,x\n03/04,1\n04/04,2\n";
    assert_says(&refusal(short), 2, "--date-order ymd");
    let error = read_with(short, ordered(DateOrder::MonthDayYear)).unwrap_err();
    assert_says(&error, 2, "--earliest-year");
    assert_eq!(
        start(short, ordered(DateOrder::MonthDayYear).earliest_year(1950)),
        Time::new(2004, 3)
    );
    assert_says(
        &refusal("date,x\n31/01/2013,1\n02/28/2013,2\n"),
        3,
        "another order",
    );
}

#[test]
fn two_digit_years_need_their_century() {
    let named = rows(|year, month| format!("{}-{:02}", NAMES[month - 1], year % 100));
    let split = rows(|year, month| format!("{:02};{month}", year % 100));
    for text in [
        format!("date;flow\n{}", named.concat()),
        format!("year;month;flow\n{}", split.concat()),
    ] {
        let error = refusal(&text);
        assert!(error.kind() == ErrorKind::Ambiguous && error.cause().contains("--earliest-year"));
        assert_eq!(
            read_with(&text, HistoryOptions::new().earliest_year(1931))
                .unwrap()
                .value,
            counting()
        );
    }
}

#[test]
fn twelve_months_to_a_row_are_one_series_named_after_the_file() {
    let body = "2001;14;;;;;;;;;;;;\n1999;NA;NA;NA;NA;NA;NA;NA;NA;NA;NA;0;1;x\n2000;2;3;4;5;6;7;8;9;10;11;12;13;y\n";
    for header in [
        format!("YEAR;{}", NAMES.join(";")),
        "Ano;jan;fev;mar;abr;mai;jun;jul;ago;set;out;nov;dez".into(),
        "year;1;2;3;4;5;6;7;8;9;10;11;12".into(),
    ] {
        assert_eq!(read(&format!("Flows\n{header};Annual\n{body}")), counting());
    }
}

#[test]
fn a_water_year_must_say_which_year_is_written() {
    let text = |first: i32| {
        let header = [&NAMES[10..], &NAMES[..10]].concat().join(",");
        format!(
            "year,{header}\n{first},0,1,2,3,4,5,6,7,8,9,10,11\n{},12,13,14,,,,,,,,,\n",
            first + 1
        )
    };
    assert_says(&refusal(&text(1999)), 1, "--row-year");
    let with = |first, meaning| {
        read_with(&text(first), HistoryOptions::new().row_year(meaning))
            .unwrap()
            .value
    };
    assert_eq!(with(1999, RowYear::Start), counting());
    assert_eq!(with(2000, RowYear::End), counting());
    assert_eq!(with(1999, RowYear::Calendar).start(), Time::new(1999, 1));
}

#[test]
fn files_are_aligned_by_month_and_gaps_are_noted() {
    let first = Input::bytes(
        "a.csv",
        "date,Mar,remark,b\n2000-01,1,ok,NA\n2000-02,,,2\n2000-04,4,wet year,-999\n",
    );
    let second = Input::bytes("b.csv", "year,month,c\n1999,12,9\n");
    let loaded = read_history(&[first.clone(), second], &HistoryOptions::new()).unwrap();
    assert_eq!(loaded.value.series(), ["Mar", "b", "c"]);
    assert_eq!(
        loaded.value.values(0),
        [None, Some(1.0), None, None, Some(4.0)]
    );
    let notes: String = loaded.notes.iter().map(ToString::to_string).collect();
    for words in [
        "`remark` has no numbers",
        "`Mar` has no value in 3 of 5 months, first in 1999-12",
        "`b` is negative in 1",
    ] {
        assert!(notes.contains(words), "{notes}");
    }
    let error = read_history(&[first.clone(), first], &HistoryOptions::new()).unwrap_err();
    assert_eq!(error.cause(), "the series `Mar` is also in a.csv");
}

#[test]
fn faults_name_their_line() {
    assert_says(
        &refusal("date,x\n2013-01-01,1\n2013-02,2\n2013-01-31,3\n"),
        4,
        "2013-01 is repeated; it is also on line 2",
    );
    assert_says(
        &refusal("year,month,x\n2013,13,1\n"),
        2,
        "`13` is not a month",
    );
    assert_says(&refusal("year,month,x\n2013,,1\n"), 2, "month is missing");
    assert_says(&refusal("year,month,x\n-5,1,1\n"), 2, "-5 is not a year");
    assert_says(
        &refusal("date,x\n2013-01,dry\n2013-02,2\n"),
        2,
        "`dry` is not a number",
    );
    assert_says(&refusal("date,x\n2013-01,1e200\n"), 2, "past the limit");
    assert_says(
        &refusal("year,month\n2013,1\n"),
        1,
        "no column holds a series",
    );
    let year = "2000,1,2,3,4,5,6,7,8,9,10,11,12\n";
    assert_says(
        &refusal(&format!("year,{}\n{year}{year}", NAMES.join(","))),
        3,
        "the year 2000 is repeated",
    );
    assert_eq!(refusal("date,x\n").cause(), "has no values");
    assert_eq!(
        refusal("year,month,x,y\n0,1,1,1\n999999,1,1,1\n").kind(),
        ErrorKind::Limit
    );
}

#[test]
fn water_years_are_not_taken_for_calendar_years() {
    let text = "Water Year,month,A\n2002,12,5\n2002,1,6\n";
    assert_says(&refusal(text), 1, "spans two calendar years");
    let loaded = read_with(text, HistoryOptions::new().row_year(RowYear::Calendar));
    assert_eq!(loaded.unwrap().value.time(0), Time::new(2002, 1));
}

#[test]
fn an_index_column_is_no_series_and_a_short_row_is_noted() {
    let text = "Unnamed: 0,year,month,A,B\n0,2002,1,5\n1,2002,2,6,7\n";
    let loaded = read_with(text, HistoryOptions::new()).unwrap();
    assert_eq!(loaded.value.series(), ["A", "B"]);
    let is_noted = |note: &stochnet_io::Note| note.to_string().contains("line 2 has fewer cells");
    assert!(loaded.notes.iter().any(is_noted), "{:?}", loaded.notes);
}
