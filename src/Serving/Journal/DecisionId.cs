using System.Buffers.Binary;

namespace PsOrleans.Serving;

/// <summary>
/// A UUIDv7 whose counter is the decision's position, so that finding it takes no index. Its first half holds the time, the
/// version and the position's high bits. Its second half holds the variant, the position's low bits and random bits.
/// </summary>
internal static class DecisionId
{
    private const int TimeShift = 16;
    private const ulong Version = 0x7000;
    private const ulong Variant = 1UL << 63;
    private const int LowBits = 28;
    private const int RandomBits = 34;
    private const ulong HighMask = 0xFFF;
    private const ulong LowMask = (1 << LowBits) - 1;

    public static string Make(long time, long position)
    {
        var high = ((ulong)position >> LowBits) & HighMask;
        var low = (ulong)position & LowMask;
        var random = (ulong)Random.Shared.NextInt64(1L << RandomBits);

        Span<byte> bytes = stackalloc byte[16];
        BinaryPrimitives.WriteUInt64BigEndian(bytes, ((ulong)time << TimeShift) | Version | high);
        BinaryPrimitives.WriteUInt64BigEndian(bytes[8..], Variant | (low << RandomBits) | random);
        return new Guid(bytes, bigEndian: true).ToString();
    }

    /// <summary>Where the decision lies if the id was made here, or else 0.</summary>
    public static long PositionOf(string id)
    {
        Span<byte> bytes = stackalloc byte[16];
        if (!Guid.TryParseExact(id, "D", out var guid) || !guid.TryWriteBytes(bytes, bigEndian: true, out _))
            return 0;

        var high = BinaryPrimitives.ReadUInt64BigEndian(bytes) & HighMask;
        var low = (BinaryPrimitives.ReadUInt64BigEndian(bytes[8..]) >> RandomBits) & LowMask;
        return (long)((high << LowBits) | low);
    }
}
