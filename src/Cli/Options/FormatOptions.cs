using System.CommandLine;
using System.Text;
using PsOrleans.Bandits;
using PsOrleans.Data;

namespace PsOrleans.Cli;

/// <summary>The options that say which rows of a data file to read, and how its values are written.</summary>
internal static class FormatOptions
{
    private static readonly Option<string?> Decimal = new("--decimal")
    {
        HelpName = "point|comma",
        Description = "A data file's decimal mark, if the file does not show it",
    };

    private static readonly Option<string?> Dates = new("--dates")
    {
        HelpName = "day-first|month-first",
        Description = "How to read 01/02/2024, if the file does not show it",
    };

    private static readonly Option<string?> Encoding = new("--encoding")
    {
        HelpName = "NAME",
        Description = "The encoding of a data file that is not Unicode [default: windows-1252]",
    };

    private static readonly Option<string?> Time = new("--time")
    {
        HelpName = "COLUMN",
        Description = "A data file's time column, if it is not recognised, or 'none'",
    };

    private static readonly Option<string?> Sheet = new("--sheet")
    {
        HelpName = "NAME",
        Description = "Which sheet of a workbook to read, if several hold data",
    };

    private static readonly Option<string[]> Where = new("--where")
    {
        HelpName = "COLUMN=VALUE",
        Description = "Read only the rows of a data file that have this value. Repeat it for more conditions",
    };

    public static IReadOnlyList<Option> All { get; } = [Sheet, Where, Time, Decimal, Dates, Encoding];

    public static DataOptions Read(ParseResult parsed)
    {
        string? Word(Option<string?> option, params string[] words) =>
            parsed.GetValue(option) is { } word ? words[Scalar.Word(word, words, new Field(option.Name))] : null;

        return new DataOptions
        {
            DecimalMark = Word(Decimal, "point", "comma", ".", ",") switch
            {
                "point" or "." => '.',
                "comma" or "," => ',',
                _ => null,
            },
            DayFirst = Word(Dates, "day-first", "month-first") is { } order ? order == "day-first" : null,
            Encoding = parsed.GetValue(Encoding) is { } name ? FindEncoding(name) : null,
            Time = parsed.GetValue(Time),
            Sheet = parsed.GetValue(Sheet),
            Where = parsed.GetValue(Where),
            Notice = Terminal.Notice,
        };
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
