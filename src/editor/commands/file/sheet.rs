//! Choosing among the sheets of a workbook.

use crate::command::{Kind, Param, Route, did_you_mean};
use crate::editor::prelude::*;
use crate::table::{Import, Overrides, Sheet, SheetChoice, SheetSize};

/// A sheet of the workbook in view. It is offered with its size.
pub struct OpenSheet(SheetChoice);

fn label(sheet: &Sheet) -> String {
    let size = match sheet.size {
        SheetSize::Cells(0, _) => "empty".to_owned(),
        SheetSize::Cells(rows, columns) => {
            format!("{}, {}", counted(rows, "row"), counted(columns, "column"))
        }
        SheetSize::Bytes(bytes) => format!("{} KiB", grouped(bytes.div_ceil(1024) as usize)),
    };
    format!("{}  ({size}{})", sheet.name, if sheet.is_hidden { ", hidden" } else { "" })
}

fn workbook_on<'a>(route: &Route<'a>) -> Option<&'a Import> {
    route.commands.document(route.nearest::<View>()?.document()).workbook()
}

impl Param for OpenSheet {
    fn kind() -> Kind {
        Kind::Custom("sheet")
    }

    fn parse(text: &str, route: &Route<'_>) -> Result<Self, String> {
        let given = SheetChoice::parse(text).map_err(|error| error.to_string());
        let Some(Import { sheets, .. }) = workbook_on(route) else { return given.map(Self) };
        let listed = || sheets.iter().position(|sheet| label(sheet) == text);
        let index = given.ok().and_then(|it| it.find(sheets)).or_else(listed);
        index.and_then(|index| SheetChoice::of(sheets, index)).map(Self).ok_or_else(|| {
            let names: Vec<String> = sheets.iter().map(|sheet| sheet.name.clone()).collect();
            format!("there is no sheet `{text}`{}", did_you_mean(text, names))
        })
    }

    fn to_text(&self) -> String {
        self.0.as_str().to_owned()
    }

    fn complete(_: &str, route: &Route<'_>) -> Vec<String> {
        workbook_on(route).iter().flat_map(|it| &it.sheets).map(label).collect()
    }

    fn from_context(route: &Route<'_>) -> Option<String> {
        workbook_on(route).and_then(|it| it.sheets.get(it.sheet)).map(label)
    }
}

crate::command! {
    /// Shows another sheet of the workbook. Undo brings back any unsaved edits.
    pub struct SwitchSheet("file.switch_sheet", "Switch Sheet")
        .icon("layers").menu("File", 3).alias("worksheet, choose sheet, other sheet")
        .tag(OCCUPIES).transient() {
        /// The sheet's name, or its number as in #2.
        sheet: OpenSheet,
    }
}

pub(super) fn install(commands: &mut Commands) {
    commands
        .handle(|cx: &mut Context<View>, SwitchSheet { sheet: OpenSheet(sheet) }| {
            let chosen = Overrides { sheet: Some(sheet), ..Overrides::default() };
            let (id, import) = (cx.document(), cx.table().import());
            let is_shown = sheet.find(&import.sheets) == Some(import.sheet);
            if is_shown && cx.table().is_related(cx.commands.document(id).saved()) {
                return Ok(());
            }
            read_again(cx, chosen.or(cx.commands.document(id).overrides()))
        })
        .can(|view| {
            let workbook = view.commands.document(view.document()).workbook();
            CanExecute::when(workbook.is_some(), "The file is not a workbook")
        })
        .can(can_read_again);
}
