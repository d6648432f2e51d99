using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace PsOrleans.Grains;

/// <summary>
/// A tenant's key is <c>pso_NUMBER_SECRET</c>. The secret has 256 random bits, so a fast hash of it cannot be searched.
/// </summary>
internal static class Keys
{
    public static string Make(long tenant) => $"pso_{tenant}_{RandomNumberGenerator.GetHexString(64, lowercase: true)}";

    public static long? TenantOf(string key) =>
        key.Split('_') is ["pso", var number, _]
            && long.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out var tenant)
            ? tenant
            : null;

    public static string Hash(string key) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)));

    /// <summary>Compares in constant time.</summary>
    public static bool Matches(string key, string? hash) =>
        hash is not null
            && CryptographicOperations.FixedTimeEquals(SHA256.HashData(Encoding.UTF8.GetBytes(key)), Convert.FromHexString(hash));
}
