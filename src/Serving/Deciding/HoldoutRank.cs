using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace PsOrleans.Serving;

/// <summary>
/// A subject is in an agent's holdout if its rank is under the holdout's share. Raising the share thus keeps those that were in.
/// Subjects rely on their ranks, so this must never change.
/// </summary>
internal static class HoldoutRank
{
    private const int SignificantBits = 53;

    /// <summary>A number from 0 to 1 that is uniform over subjects, and independent between agents.</summary>
    public static double Of(AgentKey agent, string subject)
    {
        // No name holds a line break.
        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(Encoding.UTF8.GetBytes($"{agent.Tenant}\n{agent.Name}\n{subject}"), hash);
        return Math.ScaleB(BinaryPrimitives.ReadUInt64BigEndian(hash) >> (64 - SignificantBits), -SignificantBits);
    }
}
