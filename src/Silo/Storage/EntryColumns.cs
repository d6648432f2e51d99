using System.Data.Common;
using System.Runtime.InteropServices;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>How an entry is stored in the journal's columns.</summary>
internal static class EntryColumns
{
    // The columns of All by their positions, and after them the two that a join adds for a decision's reward.
    private enum Ordinal
    {
        Position,
        Kind,
        Time,
        Decision,
        Step,
        At,
        Arm,
        Due,
        DefaultReward,
        Reward,
        Context,
        Id,
        HasCallerId,
        ArmName,
        Probability,
        Configuration,
        Detail,
        Decided,
        Terms,
        Subject,
        Combine,
        AddsTo,
        JoinedKind,
        JoinedReward,
    }

    public static (string Name, Func<Entry, object?> Value, Func<Entry[], Array> Values)[] All { get; } =
    [
        Column("position", entry => entry.Position),
        Column("kind", entry => (int)entry.Kind),
        Column("time", entry => entry.Time),
        Column("decision", entry => RewardedDecision(entry, isFurther: false)),
        Column("step", entry => entry.Interaction?.Time.Step),
        Column("at", entry => entry.Interaction?.Time.At),
        Column("arm", entry => entry.Interaction?.ArmId),
        Column("due", entry => entry.Interaction?.Due),
        Column("default_reward", entry => entry.Interaction?.DefaultReward),
        Column("reward", entry => entry.Interaction?.Reward),
        Column("features", entry => ToBytes(entry.Interaction?.Context)),
        Column("id", entry => entry.Id),
        Column("named", entry => entry.HasCallerId ? 1 : (int?)null),
        Column("arm_name", entry => entry.ArmName ?? entry.Interaction?.UnlistedArm),
        Column("probability", entry => entry.Probability),
        Column("roster", entry => entry.ConfigurationPosition),
        Column("detail", entry => entry.Detail),
        Column("decided", entry => IsReward(entry.Kind) ? entry.Interaction!.MadeAt : null),
        Column("terms", entry => IsReward(entry.Kind) ? null : InteractionTerms.Write(entry.Interaction)),
        Column("subject", entry => entry.Subject),
        Column(
            "combine", entry => entry.Interaction is { Combine: not Combine.First and var combine } ? (int)combine : (int?)null),
        Column("adds_to", entry => RewardedDecision(entry, isFurther: true)),
    ];

    public static string Names { get; } = string.Join(", ", All.Select(column => column.Name));

    /// <summary>Reads the columns of <see cref="All"/>, and after them any kind and value of a decision's reward.</summary>
    public static Entry Read(DbDataReader reader)
    {
        var row = new Row(reader);
        var kind = (EntryKind)row.Int(Ordinal.Kind);
        var position = row.Long(Ordinal.Position);
        var time = row.Long(Ordinal.Time);
        if (kind == EntryKind.Change)
            return new Entry(position, kind, time) { Detail = row.Text(Ordinal.Detail) };

        var isDecision = kind == EntryKind.Decision;
        var terms = InteractionTerms.Read(row.Text(Ordinal.Terms));
        var playedAt = new LogicalTime(
            IsReward(kind) ? row.LongOrNull(Ordinal.Decision) ?? row.Long(Ordinal.AddsTo) : position,
            row.Long(Ordinal.Step),
            row.Number(Ordinal.At)!.Value);
        return new Entry(position, kind, time)
        {
            Interaction = new Interaction(
                playedAt,
                row.Int(Ordinal.Arm),
                row.Long(Ordinal.Due),
                row.Number(Ordinal.DefaultReward),
                row.Doubles(Ordinal.Context),
                isDecision ? row.JoinedReward(EntryKind.Reward) : row.Number(Ordinal.Reward))
            {
                MadeAt = isDecision ? time : row.LongOrNull(Ordinal.Decided),
                Combine = (Combine)(row.LongOrNull(Ordinal.Combine) ?? 0),
                Total = terms.Total,
                Assignment = terms.Assignment,
                Slot = terms.Slot,
                UnlistedArm = row.Int(Ordinal.Arm) == AgentConfiguration.UnlistedArmId ? row.Text(Ordinal.ArmName) : null,
            },
            Id = row.Text(Ordinal.Id),
            Subject = row.Text(Ordinal.Subject),
            ArmName = isDecision ? row.Text(Ordinal.ArmName) : null,
            Probability = isDecision ? row.Number(Ordinal.Probability) : null,
            ConfigurationPosition = isDecision ? row.Long(Ordinal.Configuration) : null,
            Detail = row.Text(Ordinal.Detail),
            LateReward = row.JoinedReward(EntryKind.LateReward),
        };
    }

    private static bool IsReward(EntryKind kind) => kind is EntryKind.Reward or EntryKind.LateReward;

    // Only a further reward has a detail.
    private static long? RewardedDecision(Entry entry, bool isFurther) =>
        IsReward(entry.Kind) && isFurther == (entry.Detail is not null) ? entry.Interaction!.Time.Position : null;

    private static byte[]? ToBytes(double[]? values) => values is null ? null : MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    private static (string, Func<Entry, object?>, Func<Entry[], Array>) Column<T>(string name, Converter<Entry, T> value) =>
        (name, entry => value(entry), entries => Array.ConvertAll(entries, value));

    private readonly struct Row(DbDataReader reader)
    {
        public int Int(Ordinal column) => reader.GetInt32((int)column);

        public long Long(Ordinal column) => reader.GetInt64((int)column);

        public long? LongOrNull(Ordinal column) => IsNull(column) ? null : Long(column);

        public double? Number(Ordinal column) => IsNull(column) ? null : reader.GetDouble((int)column);

        public string? Text(Ordinal column) => IsNull(column) ? null : reader.GetString((int)column);

        public double[]? Doubles(Ordinal column) =>
            IsNull(column) ? null : MemoryMarshal.Cast<byte, double>(reader.GetFieldValue<byte[]>((int)column)).ToArray();

        public double? JoinedReward(EntryKind kind)
        {
            var hasReward = reader.FieldCount > (int)Ordinal.JoinedKind && !IsNull(Ordinal.JoinedKind);
            return hasReward && Int(Ordinal.JoinedKind) == (int)kind ? Number(Ordinal.JoinedReward) : null;
        }

        private bool IsNull(Ordinal column) => reader.IsDBNull((int)column);
    }
}
