using System.Globalization;
using System.Text;
using ExcelDataReader;
using ExcelDataReader.Exceptions;
using PsOrleans.Bandits;

namespace PsOrleans.Data;

/// <summary>The rows of one sheet of an Excel workbook: xlsx, xlsb or xls.</summary>
internal sealed class WorkbookRows : RowSource
{
    // Excel's day 1 is in 1900, so an earlier date is a time of day alone.
    private const int FirstYear = 1900;

    private readonly IExcelDataReader _reader;
    private readonly WorksheetScan _scan = new();
    private readonly int _firstColumn;
    private SheetCell[] _row = [];

    public WorkbookRows(InputFile file, Dialect dialect, Action<string> notice, Action<double?> progress)
        : base(file, notice)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var package = file.IsZip ? Checked(() => new WorkbookPackage(file)) : null;
        var configuration = new ExcelReaderConfiguration { SinglePassMode = true };
        _reader = Checked(() => ExcelReaderFactory.CreateReader(file.OpenSeekable("a workbook"), configuration));

        var sheets = ReadSheetStarts();
        var sheet = Choose(sheets, dialect.Sheet);
        if (sheets.Count > 1)
            Place = $"{file.Path}, sheet {Quoted.Name(sheet.Name)}";
        if (sheet.Rows.Count == 0)
            throw NoRows(Place);

        // A table need not start in the first column, though a title above it may.
        _firstColumn = sheet.Rows[(sheet.Rows.Count / 2)..].Min(row => Array.FindIndex(row.Cells, cell => cell != ""));
        var width = sheet.Rows.Max(row => row.Cells.Length);
        var rows = sheet.Rows.ConvertAll(row => row with { Cells = Slice(row.Cells, _firstColumn, width) });
        var (names, firstDataRow) = HeaderRow.Find(rows, dialect.TimeColumn, Place, LineUnit);
        Header = names;

        if (package is not null)
            _scan = Checked(() => package.Scan(sheet.Name, progress));
        MoveTo(sheet.Index, rows[firstDataRow].Line);
    }

    public override string LineUnit => "row";

    public override double? Progress => _scan.LastRow > 0 ? Math.Min(1, (double)Line / _scan.LastRow) : null;

    public override SheetCell this[int column] => _firstColumn + column < _row.Length ? _row[_firstColumn + column] : default;

    public override bool Read()
    {
        bool followsGap;
        do
        {
            var nextLine = Line + 1;
            if (!Checked(NextRow))
                return false;
            followsGap = Line > nextLine;
        }
        while (SkipsNote(followsGap));
        return true;
    }

    public override void Dispose() => _reader.Dispose();

    private static string[] Slice(string[] cells, int from, int to) =>
        [.. Enumerable.Range(from, to - from).Select(column => cells.ElementAtOrDefault(column) ?? "")];

    private List<SheetStart> ReadSheetStarts()
    {
        List<SheetStart> sheets = [];
        do
        {
            List<SampleRow> rows = [];
            Line = 0;
            while (rows.Count < SampleRows && Checked(NextRow))
                rows.Add(new SampleRow(Line, Array.ConvertAll(_row, cell => cell.Text)));
            sheets.Add(new SheetStart(sheets.Count, _reader.Name ?? "", _reader.VisibleState is null or "visible", rows));
        }
        while (Checked(_reader.NextResult));
        return sheets;
    }

    private SheetStart Choose(List<SheetStart> sheets, string? name)
    {
        if (name is not null)
        {
            return sheets.Find(sheet => sheet.Name == name)
                ?? sheets.Find(sheet => Spelling.Fold(sheet.Name) == Spelling.Fold(name))
                ?? throw Error(
                    $"--sheet names {Quoted.Name(name)}, which is not a sheet. "
                    + Spelling.Suggest(name, sheets.ConvertAll(sheet => sheet.Name)));
        }

        var withData = sheets.FindAll(sheet => sheet.IsVisible && sheet.HoldsData);
        if (withData.Count <= 1)
            return withData.FirstOrDefault() ?? sheets.MaxBy(sheet => sheet.Rows.Count)!;
        var names = Quoted.List(withData.Select(sheet => sheet.Name));
        throw Error($"more than one sheet holds data. Give --sheet with one of: {names}.");
    }

    // Stops just before that line of that sheet.
    private void MoveTo(int sheet, int line)
    {
        _reader.Reset();
        for (var passed = 0; passed < sheet; passed++)
            _reader.NextResult();
        for (Line = 0; Line < line - 1; Line++)
            _reader.Read();
    }

    private bool NextRow()
    {
        while (_reader.Read())
        {
            Line++;
            if (_row.Length != _reader.FieldCount)
                Array.Resize(ref _row, _reader.FieldCount);
            var isBlank = true;
            for (var column = 0; column < _row.Length; column++)
            {
                _row[column] = ReadCell(column);
                isBlank = isBlank && _row[column] is { Number: null, Text: "" };
            }

            if (!isBlank)
                return true;
        }

        return false;
    }

    private SheetCell ReadCell(int column) => _reader.GetValue(column) switch
    {
        null or "" or 0.0 when _scan.LacksValue(Line, column) => SheetCell.Unreadable(
            "this formula was saved without its value. Open the workbook in a spreadsheet, and save it again."),

        // A date or a name that is merged over several rows holds for each. A number may be their sum, and is not repeated.
        null when _scan.IsMergedWithCellAbove(Line, column) && _row[column].Number is null => _row[column],
        null when _reader.GetCellError(column) is { } error => SheetCell.OfText(AsShown(error)),
        null => default,
        double number when _reader.GetNumberFormatString(column) is { } format && IsPercentage(format) =>
            SheetCell.OfNumber(number, string.Create(CultureInfo.InvariantCulture, $"{100 * number:0.############}%")),
        double number => SheetCell.OfNumber(number),
        int number => SheetCell.OfNumber(number),
        bool flag => SheetCell.OfBoolean(flag),
        DateTime time => time.Year < FirstYear ? SheetCell.OfTimeOfDay(time.TimeOfDay) : SheetCell.OfTime(time),
        DateTimeOffset time => SheetCell.OfTime(time.UtcDateTime),
        TimeSpan time => SheetCell.OfTimeOfDay(time),
        var other => SheetCell.OfText(other.ToString()),
    };

    private static string AsShown(CellError error) => error switch
    {
        CellError.NA => "#N/A",
        CellError.DIV0 => "#DIV/0!",
        _ => $"#{error}!",
    };

    // A sign in quotes or after a backslash is only shown, and scales nothing.
    private static bool IsPercentage(string format) =>
        format.IndexOf('%') is >= 0 and var sign && (sign == 0 || format[sign - 1] is not ('"' or '\\'));

    // The library may throw any type of exception for a damaged file.
    private T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (OutOfMemoryException or BadInputException or OperationCanceledException))
        {
            throw Error(
                error is InvalidPasswordException
                    ? "this workbook is encrypted. Save a copy without a password."
                    : "this workbook is damaged or cut short, or is not an Excel workbook. Fetch or save it again.");
        }
    }

    private sealed record SheetStart(int Index, string Name, bool IsVisible, List<SampleRow> Rows)
    {
        // A sheet of notes has at most a number or two.
        private const int MinRowsOfData = 2;

        public bool HoldsData =>
            Rows.Count > MinRowsOfData && Rows.Count(row => row.Cells.Any(CellText.IsNumber)) >= MinRowsOfData;
    }
}
