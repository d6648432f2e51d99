using System.Text;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using Microsoft.OpenApi.Reader;
using PsOrleans.Bandits;
using PsOrleans.Contracts;
using PsOrleans.Serving;

namespace PsOrleans.Silo;

/// <summary>
/// Describes the API at /openapi/v1.json. ASP.NET Core describes the answers. Bodies go through the product's own reader, so
/// their schemas come from its keys.
/// </summary>
internal static class ApiDocument
{
    // More generators of clients read 3.0 than 3.1.
    private const OpenApiSpecVersion Version = OpenApiSpecVersion.OpenApi3_0;
    private const string Scheme = "key";

    public static IServiceCollection AddApiDocument(this IServiceCollection services) => services.AddOpenApi(options =>
    {
        options.OpenApiVersion = Version;
        options.AddOperationTransformer(Describe).AddDocumentTransformer((document, _, _) =>
        {
            document.Info = new OpenApiInfo
            {
                Title = "PsOrleans",
                Version = "1",
                Description = "Decisions among options whose rewards drift.",
            };
            document.Servers = [new OpenApiServer { Url = "/" }];
            var description = "A tenant's key, or under /v1/tenants the admin key. A server with no admin key takes none.";
            document.AddComponent<IOpenApiSecurityScheme>(
                Scheme,
                new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer", Description = description });
            return Task.CompletedTask;
        });
    });

    public static RouteHandlerBuilder Named(this RouteHandlerBuilder route, string name, string summary) =>
        route.WithName(name).WithSummary(summary);

    /// <summary>Says what the body is. Unlike <c>Accepts</c>, it does not refuse other content types.</summary>
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route, bool isRequired = true) =>
        route.WithMetadata(new Body(typeof(T), isRequired));

    private static async Task Describe(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancellation)
    {
        var document = context.Document!;
        var metadata = context.Description.ActionDescriptor.EndpointMetadata;
        if (metadata.OfType<AccessLevel>().Any(level => level != AccessLevel.Anonymous))
            operation.Security = [new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference(Scheme, document)] = [] }];

        var problem = await Component(typeof(Problem));
        operation.Responses!["default"] = new OpenApiResponse
        {
            Description = "An error. Repeat a request that got 429 or 503 after the seconds in Retry-After, with the same id.",
            Content = new Dictionary<string, OpenApiMediaType> { ["application/problem+json"] = new() { Schema = problem } },
        };

        if (metadata.OfType<Body>().SingleOrDefault() is not { } body)
            return;
        var schemas = new BodySchemas(context.ApplicationServices.GetRequiredService<ServedCatalog>());
        IOpenApiSchema schema = Refer(document, body.Type.Name, Parse(schemas.OfBody(body.Type), document));
        if (body.Type == typeof(Reward))
        {
            schema = new OpenApiSchema { OneOf = [schema, new OpenApiSchema { Type = JsonSchemaType.Array, Items = schema }] };
            var answer = operation.Responses["200"].Content!["application/json"];
            answer.Schema = new OpenApiSchema { OneOf = [answer.Schema!, await Component(typeof(Receipts))] };
        }

        operation.RequestBody = new OpenApiRequestBody
        {
            Required = body.IsRequired,
            Content = new Dictionary<string, OpenApiMediaType> { ["application/json"] = new() { Schema = schema } },
        };

        async Task<OpenApiSchemaReference> Component(Type type) =>
            Refer(document, type.Name, await context.GetOrCreateSchemaAsync(type, null, cancellation));
    }

    private static OpenApiSchemaReference Refer(OpenApiDocument document, string name, IOpenApiSchema schema)
    {
        document.AddComponent(name, schema);
        return new OpenApiSchemaReference(name, document);
    }

    private static OpenApiSchema Parse(JsonObject schema, OpenApiDocument document)
    {
        using var json = new MemoryStream(Encoding.UTF8.GetBytes(schema.ToJsonString()));
        return OpenApiModelFactory.Load<OpenApiSchema>(json, Version, "json", document, out _, new OpenApiReaderSettings())!;
    }

    private sealed record Body(Type Type, bool IsRequired);

    /// <summary>
    /// One flat object stands for all models, and one for all kinds of arm, since generators handle those best.
    /// </summary>
    private sealed class BodySchemas(ServedCatalog catalog) : SchemaWriter(XmlDocs.Of)
    {
        public JsonObject OfBody(Type type)
        {
            if (type == typeof(Arm))
                return Record([typeof(Arm), typeof(Ar1Arm), typeof(ModulatedArm), typeof(FeatureArm)]);
            if (type != typeof(AgentDescription))
                return Record([type]);

            var agent = Record([.. catalog.Models, typeof(AgentSettings)]);
            agent["required"] = new JsonArray("arms");
            return agent;
        }

        protected override JsonObject? OfKey(IReadOnlyList<Key> keys) => keys[0] switch
        {
            { Name: "assume" or "path" } => null,
            { Name: "name", Property.DeclaringType: var owner } when owner == typeof(Model) || owner == typeof(Policy) => null,
            { Name: "policy" } => OrShort(Record(catalog.Policies), Kinds(catalog.Policies)),

            // A number, or on the wall clock a duration.
            { Name: "halfLife" } => [],
            _ => Optional(base.OfKey(keys)!),
        };

        // Otherwise a typed client has no way to leave a number out, and sends 0.
        private static JsonObject Optional(JsonObject schema)
        {
            if (schema.ContainsKey("type"))
                schema["nullable"] = true;
            return schema;
        }
    }
}
