use ts_variance::*;
fn main() {
    let mut a = std::env::args().skip(1);
    let o = a.next().unwrap();
    let o = if let Some(f) = o.strip_prefix('@') { std::fs::read_to_string(f).unwrap() } else { o };
    let n: usize = a.next().map_or(1, |x| x.parse().unwrap());
    for i in 0..n {
        let t = std::time::Instant::now();
        let mut s = Session::new(Options::from_json(&o).unwrap()).unwrap();
        let r = s.run(&Request::from_json(r#"{"kind":"check"}"#).unwrap()).unwrap();
        if i == n - 1 {
            eprintln!("{:.2} ms", t.elapsed().as_secs_f64() * 1e3);
            println!("{r}");
            std::process::exit(0)
        }
    }
}
