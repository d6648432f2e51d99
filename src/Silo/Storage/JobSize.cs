using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>Roughly how long a write keeps the database busy, counted in plain rows of the journal.</summary>
internal static class JobSize
{
    /// <summary>
    /// So much takes a few milliseconds, and is about the most that should keep another tenant waiting.
    /// </summary>
    public const int Large = 1200;

    /// <summary>A job of this size shares its commit with no other.</summary>
    public const int Alone = 10 * Large;

    private const int BytesPerRow = 200;

    public static int Of(Entry entry) =>
        OfBytes((entry.Detail?.Length ?? 0) + (sizeof(double) * (entry.Interaction?.Context?.Length ?? 0)));

    public static int Of(Append append) => Math.Max(1, append.Entries.Sum(Of));

    public static int Of(IEnumerable<StoredPart> parts) =>
        parts.Sum(part => OfBytes(sizeof(double) * (part.Values?.Length ?? 0)));

    public static int OfBytes(int bytes) => 1 + (bytes / BytesPerRow);
}
