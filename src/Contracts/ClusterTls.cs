using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;
using PsOrleans.Bandits;

namespace PsOrleans.Contracts;

/// <summary>
/// Mutual TLS between silos, and with their clients. Host names are not checked, since a silo's changes. Any certificate from
/// one of the authorities is trusted. Use an authority that signs for nothing else.
/// </summary>
/// <param name="certificate">This process's certificate, with its private key.</param>
/// <param name="authorities">The root certificates to trust, and any intermediate ones. The system's own are not trusted.</param>
public sealed class ClusterTls(X509Certificate2 certificate, X509Certificate2Collection authorities)
{
    // Every certificate needs this purpose, since each silo is also a client of the others.
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    /// <summary>
    /// Reads the PEM files <c>tls.crt</c>, <c>tls.key</c> and <c>ca.crt</c>, as a Kubernetes secret holds them.
    /// </summary>
    /// <exception cref="BadInputException">
    /// A file cannot be read, or the authority did not issue the certificate.
    /// </exception>
    public static ClusterTls FromFolder(string path)
    {
        X509Certificate2Collection authorities = [];
        var certificatePath = Path.Join(path, "tls.crt");
        try
        {
            authorities.ImportFromPemFile(Path.Join(path, "ca.crt"));

            // Windows cannot use a key that came straight from PEM.
            using var read = X509Certificate2.CreateFromPemFile(certificatePath, Path.Join(path, "tls.key"));
            var certificate = X509CertificateLoader.LoadPkcs12(read.Export(X509ContentType.Pkcs12), null);
            var tls = new ClusterTls(certificate, authorities);
            if (tls.FindProblem(certificate) is { } problem)
            {
                throw new BadInputException(
                    certificatePath, $"{problem} Issue it again from ca.crt, for servers and clients alike.");
            }

            return tls;
        }
        catch (Exception error) when (
            error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new BadInputException(
                path, $"it must hold tls.crt, its unencrypted tls.key, and ca.crt, as PEM. {error.Message}");
        }
    }

    internal void Configure(TlsOptions options)
    {
        options.LocalCertificate = certificate;
        options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (remote, _, _) => FindProblem(remote) is null;
        options.OnAuthenticateAsClient = (_, client) => client.TargetHost = Cluster.Id;
    }

    private string? FindProblem(X509Certificate2 presented)
    {
        using var chain = new X509Chain();
        var policy = chain.ChainPolicy;
        policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        policy.RevocationMode = X509RevocationMode.NoCheck;
        policy.DisableCertificateDownloads = true;
        policy.CustomTrustStore.AddRange(authorities);
        policy.ApplicationPolicy.Add(new Oid(ClientAuthentication));
        return chain.Build(presented)
            ? null
            : $"it is not trusted: {string.Join("; ", chain.ChainStatus.Select(status => status.StatusInformation.Trim()))}.";
    }
}
