using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace PsOrleans.Data;

/// <summary>One decision in an agent's log.</summary>
/// <param name="Time">When it was made.</param>
/// <param name="Decision">Its id.</param>
/// <param name="Arm">The arm that was chosen.</param>
/// <param name="Probability">The probability with which that arm was chosen.</param>
/// <param name="Reward">Null where it has none.</param>
/// <param name="Status">The word for what became of it.</param>
/// <param name="Offered">The arms among which it chose.</param>
/// <param name="Features">The request's features as JSON, if it had any.</param>
/// <param name="Subject">Who it was for, if the request said.</param>
/// <param name="IsHoldout">Whether it was part of the holdout.</param>
/// <param name="Slot">Its place in a ranking, from 1, if it was part of one.</param>
/// <param name="Context">The request's context as JSON, if it had any.</param>
/// <param name="IsWindowClosed">Whether its window had closed.</param>
internal readonly record struct LogLine(
    DateTimeOffset Time,
    string Decision,
    string Arm,
    double Probability,
    double? Reward,
    string Status,
    IReadOnlyList<string> Offered,
    string? Features,
    string? Subject,
    bool IsHoldout,
    int? Slot,
    string? Context,
    bool IsWindowClosed);

/// <summary>Writes an agent's log as the CSV that <see cref="LogFile"/> reads.</summary>
internal sealed class LogWriter
{
    private const string Header =
        "time,decision,arm,probability,reward,status,offered,features,subject,holdout,slot,context,windowClosed\n";

    private const int BufferedCharacters = 1 << 15;

    private static readonly JsonSerializerOptions Unescaped = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly StringBuilder _text = new(Header);
    private IReadOnlyList<string>? _offered;
    private string _offeredCell = "";

    private LogWriter()
    {
    }

    public static async Task Write(IAsyncEnumerable<LogLine> lines, Stream output, CancellationToken cancellation)
    {
        var writer = new LogWriter();
        await foreach (var line in lines)
        {
            writer.Append(line);
            if (writer._text.Length >= BufferedCharacters)
                await writer.Flush(output, cancellation);
        }

        await writer.Flush(output, cancellation);
    }

    // Names separated by | where they can be read back so, and otherwise a JSON list.
    private static string Join(IReadOnlyList<string> arms) =>
        char.IsLetterOrDigit(arms[0][0]) && !arms.Any(arm => arm.Contains('|'))
            ? string.Join('|', arms)
            : JsonSerializer.Serialize(arms, Unescaped);

    private static string Word(bool flag) => flag ? "true" : "false";

    private void Append(in LogLine line)
    {
        // Most lines share one list of all the agent's arms.
        if (!ReferenceEquals(_offered, line.Offered))
        {
            _offered = line.Offered;
            _offeredCell = CsvText.Cell(Join(line.Offered));
        }

        var invariant = CultureInfo.InvariantCulture;
        _text.Append(invariant, $"{line.Time.UtcDateTime:yyyy-MM-ddTHH:mm:ss.fffZ},")
            .Append(invariant, $"{CsvText.Cell(line.Decision)},{CsvText.Cell(line.Arm)},")
            .Append(invariant, $"{line.Probability},{line.Reward},{line.Status},")
            .Append(invariant, $"{_offeredCell},{CsvText.Cell(line.Features ?? "")},")
            .Append(invariant, $"{CsvText.Cell(line.Subject ?? "")},{Word(line.IsHoldout)},{line.Slot},")
            .Append(invariant, $"{CsvText.Cell(line.Context ?? "")},{Word(line.IsWindowClosed)}\n");
    }

    private async Task Flush(Stream output, CancellationToken cancellation)
    {
        await output.WriteAsync(Encoding.UTF8.GetBytes(_text.ToString()), cancellation);
        _text.Clear();
    }
}
