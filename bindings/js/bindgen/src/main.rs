//! Writes the glue for a module:  bindgen MODULE.wasm FOLDER
//!
//! It stands in for the `wasm-bindgen` command, whose version must equal the library's. Here one lock file holds both.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [module, folder] = &std::env::args_os().skip(1).collect::<Vec<_>>()[..] else {
        return Err("usage: bindgen MODULE.wasm FOLDER".into());
    };
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(module)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(folder)?;
    Ok(())
}
