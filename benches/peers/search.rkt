#lang racket

;; `racket MODEL GENERATOR SEED SECONDS` prints the milliseconds that `redex-check` takes to find a
;; counterexample, or `none`. The generator is `grammar`, or `typing` for `#:satisfying`.
(require redex/reduction-semantics)
(provide search)

(define-syntax-rule (search language judgement e is-sound?)
  (match-let ([(vector generator (app string->number seed) (app string->number seconds))
               (current-command-line-arguments)])
    (random-seed seed)
    (define (attempt)
      (if (equal? generator "typing")
          (redex-check language #:satisfying judgement (is-sound? (term e))
                       #:attempts 1000 #:print? #f)
          (redex-check language e (is-sound? (term e)) #:attempts 10000 #:print? #f)))
    (define start (current-inexact-milliseconds))
    (define found (make-channel))
    (thread (λ () (let again () (if (counterexample? (attempt)) (channel-put found #t) (again)))))
    (displayln (if (sync/timeout seconds found) (- (current-inexact-milliseconds) start) "none"))))
