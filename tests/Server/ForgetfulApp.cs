using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using PsOrleans.Grains;
using PsOrleans.Silo;

namespace PsOrleans.Tests;

/// <summary>An app with a server's access control and tenants, and a route whose author forgot to state its access.</summary>
internal static class ForgetfulApp
{
    public static async Task<WebApplication> Start(Served served)
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrel().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRoutingCore()
            .AddSingleton(served.Service<ITenantStore>())
            .AddSingleton(served.Service<Serving.TenantShares>())
            .AddAccessControl(served.Options.AdminKey);

        var app = builder.Build();
        await app.UseRouting().UseAccessControl();
        app.MapGet("/stated", () => "ok").Allow(AccessLevel.Viewer);
        app.MapGet("/forgotten", () => "ok");
        await app.StartAsync();
        return app;
    }
}
