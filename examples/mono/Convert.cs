using System;
using System.IO;
using System.Linq;
using System.Web.Services.Protocols;

/// <summary>Converts files to one PDF over SOAP 1.1.</summary>
static class Program
{
    const string Namespace = "urn:docgate:v1";

    static void Main(string[] args)
    {
        if (args.Length < 2) Fail("Usage: convert OUT.pdf FILE...");
        var documents = args.Skip(1)
            .Select(path => new Document { name = Path.GetFileName(path), content = File.ReadAllBytes(path) });
        try
        {
            Convert(documents.ToArray(), args[0]);
        }
        catch (SoapException fault) when (fault.Detail?["ConversionFault", Namespace] != null)
        {
            // These stubs have no classes for faults.
            var detail = fault.Detail["ConversionFault", Namespace];
            Fail($"Refused with {detail["code", Namespace].InnerText}: {detail["reason", Namespace].InnerText}");
        }
    }

    static void Convert(Document[] documents, string output)
    {
        var service = new ConversionService();
        var gateway = Environment.GetEnvironmentVariable("GATEWAY_URL");
        if (gateway != null) service.Url = gateway + "/soap";

        // The stubs spell out every field, and the results take the place of the documents sent.
        var job = service.convert(
            template: null, parameter: null, document: ref documents, fileId: null, callback: null,
            reference: null, priority: Priority.high, prioritySpecified: true, open: false, openSpecified: false,
            idempotencyKey: null);

        // convert stops waiting after a minute; the job goes on.
        while (!job.finishedAtSpecified)
            job = service.getResult(
                job.id, waitSeconds: 30, waitSecondsSpecified: true, index: 0, indexSpecified: false,
                offset: 0, offsetSpecified: false, length: 0, lengthSpecified: false, document: out documents);

        if (job.error != null) Fail($"{job.error.code}: {job.error.message}");
        if (job.state != JobState.succeeded) Fail($"The job was {job.state}.");
        foreach (var warning in job.warnings ?? new JobWarning[0])
            Console.Error.WriteLine($"{warning.code}: {warning.message}");
        File.WriteAllBytes(output, documents[0].content);
        Console.WriteLine($"{documents[0].name}: {job.results[0].pages} page(s)");
    }

    static void Fail(string message)
    {
        Console.Error.WriteLine(message);
        Environment.Exit(1);
    }
}
