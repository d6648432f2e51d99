using System.Data.Common;
using System.Runtime.InteropServices;
using PsOrleans.Contracts;
using PsOrleans.Grains;

namespace PsOrleans.Silo;

/// <summary>How an entry lies in the journal's columns.</summary>
internal static class EntryColumns
{
    /// <summary>In the order in which <see cref="Read"/> takes them.</summary>
    public static (string Name, Func<Entry, object?> Value, Func<Entry[], Array> Values)[] All { get; } =
    [
        Column("position", entry => entry.Position),
        Column("kind", entry => (int)entry.Kind),
        Column("time", entry => entry.Time),
        Column(
            "decision",
            entry => entry.Kind is EntryKind.Reward or EntryKind.LateReward ? entry.Play!.Moment.Position : (long?)null),
        Column("step", entry => entry.Play?.Moment.Step),
        Column("at", entry => entry.Play?.Moment.At),
        Column("arm", entry => entry.Play?.Arm),
        Column("due", entry => entry.Play?.Due),
        Column("default_reward", entry => entry.Play?.Default),
        Column("reward", entry => entry.Play?.Reward),
        Column(
            "features",
            entry => entry.Play?.Features is { } features ? MemoryMarshal.AsBytes(features.AsSpan()).ToArray() : null),
        Column("id", entry => entry.Id),
        Column("named", entry => entry.IsNamed ? 1 : (int?)null),
        Column("arm_name", entry => entry.ArmName),
        Column("probability", entry => entry.Probability),
        Column("roster", entry => entry.Roster),
        Column("detail", entry => entry.Detail),
    ];

    public static string Names { get; } = string.Join(", ", All.Select(column => column.Name));

    /// <summary>Reads the columns of <see cref="All"/>, and after them any kind and value of a decision's reward.</summary>
    public static Entry Read(DbDataReader row)
    {
        var (position, kind) = (row.GetInt64(0), (EntryKind)row.GetInt32(1));
        if (kind == EntryKind.Change)
            return new Entry(position, kind, row.GetInt64(2)) { Detail = row.GetString(16) };

        var joined = row.FieldCount > All.Length && !row.IsDBNull(17) ? (EntryKind)row.GetInt32(17) : default;
        var isDecision = kind == EntryKind.Decision;
        return new Entry(position, kind, row.GetInt64(2))
        {
            Play = new Play(
                new Moment(kind <= EntryKind.Observation ? position : row.GetInt64(3), row.GetInt64(4), row.GetDouble(5)),
                row.GetInt32(6),
                row.GetInt64(7),
                row.IsDBNull(8) ? null : row.GetDouble(8),
                row.IsDBNull(10) ? null : MemoryMarshal.Cast<byte, double>(row.GetFieldValue<byte[]>(10)).ToArray(),
                !isDecision ? row.GetDouble(9) : joined == EntryKind.Reward ? row.GetDouble(18) : null),
            Id = row.IsDBNull(11) ? null : row.GetString(11),
            ArmName = isDecision ? row.GetString(13) : null,
            Probability = isDecision ? row.GetDouble(14) : null,
            Roster = isDecision ? row.GetInt64(15) : null,
            Detail = row.IsDBNull(16) ? null : row.GetString(16),
            LateReward = joined == EntryKind.LateReward ? row.GetDouble(18) : null,
        };
    }

    private static (string, Func<Entry, object?>, Func<Entry[], Array>) Column<T>(string name, Converter<Entry, T> value) =>
        (name, entry => value(entry), entries => Array.ConvertAll(entries, value));
}
