using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace PsOrleans.Tests;

/// <summary>A certificate authority for one test.</summary>
internal sealed class Authority
{
    private readonly X509Certificate2 _root;

    public Authority()
    {
        var request = new CertificateRequest(
            "CN=test authority", ECDsa.Create(ECCurve.NamedCurves.nistP256), HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        _root = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }

    /// <summary>Fills a folder for --tls, whose holder trusts this authority and one more.</summary>
    public string Issue(Folder folder, string name, Authority? alsoTrusted = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var issued = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256)
            .Create(_root, _root.NotBefore, _root.NotAfter, [1]);
        folder.Write($"{name}/tls.crt", issued.ExportCertificatePem());
        folder.Write($"{name}/tls.key", key.ExportPkcs8PrivateKeyPem());
        folder.Write($"{name}/ca.crt", $"{_root.ExportCertificatePem()}\n{alsoTrusted?._root.ExportCertificatePem()}");
        return folder[name];
    }
}
