using System.Buffers.Binary;

namespace PsOrleans.Grains;

/// <summary>
/// A UUIDv7 whose counter is the decision's position, so that finding it takes no index. 34 of its bits are random.
/// </summary>
internal static class DecisionId
{
    private const int LowBits = 28;
    private const int RandomBits = 34;

    public static string Make(long time, long position)
    {
        Span<byte> bytes = stackalloc byte[16];
        var (counter, random) = ((ulong)position, (ulong)Random.Shared.NextInt64(1L << RandomBits));
        BinaryPrimitives.WriteUInt64BigEndian(bytes, ((ulong)time << 16) | 0x7000 | ((counter >> LowBits) & 0xFFF));
        BinaryPrimitives.WriteUInt64BigEndian(
            bytes[8..], (1UL << 63) | ((counter & ((1 << LowBits) - 1)) << RandomBits) | random);
        return new Guid(bytes, bigEndian: true).ToString();
    }

    /// <summary>Where the decision lies if the id was made here, or else 0.</summary>
    public static long PositionOf(string id)
    {
        Span<byte> bytes = stackalloc byte[16];
        if (!Guid.TryParseExact(id, "D", out var guid) || !guid.TryWriteBytes(bytes, bigEndian: true, out _))
            return 0;
        var (high, low) = (BinaryPrimitives.ReadUInt64BigEndian(bytes), BinaryPrimitives.ReadUInt64BigEndian(bytes[8..]));
        return (long)(((high & 0xFFF) << LowBits) | ((low >> RandomBits) & ((1 << LowBits) - 1)));
    }
}
