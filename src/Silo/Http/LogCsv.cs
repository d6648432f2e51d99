using System.Globalization;
using System.Text;
using System.Text.Json;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Data;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

/// <summary>Writes an agent's log as the CSV that <c>fit</c> and <c>evaluate</c> read.</summary>
internal static class LogCsv
{
    private const int Buffered = 1 << 15;

    private static readonly string[] Statuses = [.. Enum.GetNames<DecisionStatus>().Select(Key.Word)];

    public static async Task Write(IAsyncEnumerable<LogRow> rows, Stream output, CancellationToken cancellation)
    {
        var text = new StringBuilder("time,decision,arm,probability,reward,status,offered,features\n");
        var (offered, cell) = ((IReadOnlyList<string>?)null, "");
        await foreach (var row in rows)
        {
            // Most rows share their roster's one list.
            if (!ReferenceEquals(offered, row.Offered))
                (offered, cell) = (row.Offered, CsvText.Cell(Offered(row.Offered)));
            var (id, arm, probability) = row.Decision;
            text.Append(
                CultureInfo.InvariantCulture,
                $"{row.Time.UtcDateTime:yyyy-MM-ddTHH:mm:ss.fffZ},{CsvText.Cell(id)},{CsvText.Cell(arm)},")
                .Append(CultureInfo.InvariantCulture, $"{probability},{row.Reward},{Statuses[(int)row.Status]},")
                .Append(CultureInfo.InvariantCulture, $"{cell},{CsvText.Cell(row.Features ?? "")}\n");
            if (text.Length >= Buffered)
                await Flush();
        }

        await Flush();

        async Task Flush()
        {
            await output.WriteAsync(Encoding.UTF8.GetBytes(text.ToString()), cancellation);
            text.Clear();
        }
    }

    // Names parted by | where they can be read back so, and otherwise a JSON list.
    private static string Offered(IReadOnlyList<string> arms) =>
        char.IsLetterOrDigit(arms[0][0]) && !arms.Any(arm => arm.Contains('|'))
        ? string.Join('|', arms)
        : JsonSerializer.Serialize(arms, StoredJson.Plain);
}
