#include "decoder.h"

bool decoder_start(struct decoder *decoder, FILE *stream, const char *name, struct problem *problem)
{
	struct problem cause;

	decoder->vcd = vcd_new(stream, name, problem);
	if (!decoder->vcd || !vcd_read_header(decoder->vcd, pinmap_offer, &decoder->map))
		return false;
	if (!pinmap_resolve(&decoder->map, decoder->vcd, &cause))
		return tokens_refuse(&decoder->vcd->tokens, "%s", cause.text);
	if (!decoder->resolution_given)
		decoder->config.resolution_ps = decoder->vcd->sample_period_ps;
	capture_plan(&decoder->capture, &decoder->map, decoder->sa0, &decoder->config);
	if (oledrig_model_new(&decoder->config, &decoder->model) < 0)
		return problem_set(problem, "%s", oledrig_model_last_error());
	decoder->capture.model = decoder->model;
	return true;
}

void decoder_prime(struct decoder *decoder, const struct trace *trace)
{
	struct oledrig_model *model = decoder->model;

	oledrig_model_reset(model);
	for (size_t i = 0; i < trace->step_count; i++) {
		const struct trace_step *step = &trace->steps[i];

		if (step->kind == TRACE_COMMAND || step->kind == TRACE_DATA)
			oledrig_model_write(model, step->kind == TRACE_DATA,
					    trace_bytes(trace, step), step->count);
		else if (step->kind == TRACE_RESET || step->kind == TRACE_POWER_ON)
			oledrig_model_reset(model);
		for (uint64_t read = 0; step->kind == TRACE_READ && read < step->count; read++)
			oledrig_model_read(model, true);
	}
	oledrig_model_clear_results(model);
}

static void take_sample(void *context, const struct vcd_sample *sample)
{
	struct decoder *decoder = context;

	capture_sample(&decoder->capture, sample);
	if (decoder->wires.stream)
		wires_add(&decoder->wires, sample);
}

bool decoder_run(struct decoder *decoder)
{
	if (!vcd_read_changes(decoder->vcd, take_sample, decoder))
		return false;
	if (decoder->wires.stream)
		wires_finish(&decoder->wires, decoder->vcd->end_ps);
	oledrig_model_advance(decoder->model, decoder->vcd->end_ps);
	oledrig_model_finish(decoder->model);
	return true;
}

void decoder_free(struct decoder *decoder)
{
	oledrig_model_free(decoder->model);
	vcd_free(decoder->vcd);
	decoder->model = NULL;
	decoder->vcd = NULL;
}
