using System.CommandLine;
using System.Text;
using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Cli;

/// <summary>The options that say how to read a data file, where the file is ambiguous.</summary>
internal static class SheetOptions
{
    private static readonly Option<string?> Decimal = new("--decimal")
    {
        HelpName = "point|comma",
        Description = "A data file's decimal mark, where the file does not show it",
    };

    private static readonly Option<string?> Dates = new("--dates")
    {
        HelpName = "day-first|month-first",
        Description = "How to read 01/02/2024, where the file does not show it",
    };

    private static readonly Option<string?> Encoding = new("--encoding")
    {
        HelpName = "NAME",
        Description = "The code page of a file that is not Unicode [default: windows-1252]",
    };

    private static readonly Option<string?> Time = new("--time")
    {
        HelpName = "COLUMN",
        Description = "A data file's time column, or 'none', where it is not found by itself",
    };

    private static readonly Option<string?> Sheet = new("--sheet")
    {
        HelpName = "NAME",
        Description = "Which sheet of a workbook to read, where several hold data",
    };

    private static readonly Option<string[]> Where = new("--where")
    {
        HelpName = "COLUMN=VALUE",
        Description = "Read only the rows of a data file that have this value. Repeat it for more conditions",
    };

    public static IReadOnlyList<Option> All { get; } = [Sheet, Where, Time, Decimal, Dates, Encoding];

    public static Dialect Read(ParseResult parsed)
    {
        string? Word(Option<string?> option, params string[] words) =>
            parsed.GetValue(option) is { } word ? words[Scalar.Word(word, words, new Field(option.Name))] : null;

        return new Dialect(
            DecimalMark: Word(Decimal, "point", "comma", ".", ",") switch
            {
                "point" or "." => '.',
                "comma" or "," => ',',
                _ => null,
            },
            DayFirst: Word(Dates, "day-first", "month-first") is { } order ? order == "day-first" : null,
            Encoding: parsed.GetValue(Encoding) is { } name ? FindEncoding(name) : null,
            TimeColumn: parsed.GetValue(Time),
            Sheet: parsed.GetValue(Sheet),
            Where: parsed.GetValue(Where));
    }

    private static Encoding FindEncoding(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name.ToLowerInvariant().Replace("cp125", "windows-125"))
                ?? System.Text.Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new BadInputException(
                "--encoding",
                $"'{Spelling.Shorten(name)}' is unknown. Give a name such as windows-1251 or shift_jis.");
        }
    }
}
