#lang racket
;; The small-step rules of `imp` as a PLT Redex judgment.
;; `racket imp.rkt N` runs the sum loop, building the derivation of every step.
(require redex/reduction-semantics)
(provide successors)

(define-language imp
  (n ::= integer)
  (t ::= true false)
  (x ::= variable-not-otherwise-mentioned)
  (a ::= n x (add a a) (sub a a) (mul a a) (div a a) (mod a a))
  (b ::= t (eq a a) (le a a) (lt a a) (not b) (and b b) (or b b))
  (c ::= skip (set x a) (seq c c) (if b c c) (while b c))
  (σ ::= (store (x n) ...)))

(define (truth holds) (if holds 'true 'false))
(define (get σ x) (cond [(assq x (cdr σ)) => cadr] [else #f]))
(define (put σ x n)
  (cons 'store (sort (cons (list x n) (filter (λ (b) (not (eq? (car b) x))) (cdr σ)))
                     symbol<? #:key car)))

;; Subterms match `any`, not their sort: Redex is much faster that way.
(define-judgment-form imp
  #:mode (→ I O)
  [(where n ,(get (term any_σ) (term x))) --- "VAR" (→ (x any_σ) (n any_σ))]
  [(→ (any_1 any_σ) (any_3 any_σ)) --- "LADD" (→ ((add any_1 any_2) any_σ) ((add any_3 any_2) any_σ))]
  [(→ (any_2 any_σ) (any_3 any_σ)) --- "RADD" (→ ((add n any_2) any_σ) ((add n any_3) any_σ))]
  [--- "ADD" (→ ((add n_1 n_2) any_σ) (,(+ (term n_1) (term n_2)) any_σ))]
  [(→ (any_1 any_σ) (any_3 any_σ)) --- "LSUB" (→ ((sub any_1 any_2) any_σ) ((sub any_3 any_2) any_σ))]
  [(→ (any_2 any_σ) (any_3 any_σ)) --- "RSUB" (→ ((sub n any_2) any_σ) ((sub n any_3) any_σ))]
  [--- "SUB" (→ ((sub n_1 n_2) any_σ) (,(- (term n_1) (term n_2)) any_σ))]
  [(→ (any_1 any_σ) (any_3 any_σ)) --- "LMUL" (→ ((mul any_1 any_2) any_σ) ((mul any_3 any_2) any_σ))]
  [(→ (any_2 any_σ) (any_3 any_σ)) --- "RMUL" (→ ((mul n any_2) any_σ) ((mul n any_3) any_σ))]
  [--- "MUL" (→ ((mul n_1 n_2) any_σ) (,(* (term n_1) (term n_2)) any_σ))]
  [(→ (any_1 any_σ) (any_3 any_σ)) --- "LDIV" (→ ((div any_1 any_2) any_σ) ((div any_3 any_2) any_σ))]
  [(→ (any_2 any_σ) (any_3 any_σ)) --- "RDIV" (→ ((div n any_2) any_σ) ((div n any_3) any_σ))]
  [(side-condition ,(not (zero? (term n_2))))
   --- "DIV" (→ ((div n_1 n_2) any_σ) (,(quotient (term n_1) (term n_2)) any_σ))]
  [(→ (any_1 any_σ) (any_3 any_σ)) --- "LMOD" (→ ((mod any_1 any_2) any_σ) ((mod any_3 any_2) any_σ))]
  [(→ (any_2 any_σ) (any_3 any_σ)) --- "RMOD" (→ ((mod n any_2) any_σ) ((mod n any_3) any_σ))]
  [(side-condition ,(not (zero? (term n_2))))
   --- "MOD" (→ ((mod n_1 n_2) any_σ) (,(remainder (term n_1) (term n_2)) any_σ))]
  [(→ (any_1 any_σ) (any_3 any_σ)) --- "EQ1" (→ ((eq any_1 any_2) any_σ) ((eq any_3 any_2) any_σ))]
  [(→ (any_2 any_σ) (any_3 any_σ)) --- "EQ2" (→ ((eq n any_2) any_σ) ((eq n any_3) any_σ))]
  [--- "EQ" (→ ((eq n_1 n_2) any_σ) (,(truth (= (term n_1) (term n_2))) any_σ))]
  [(→ (any_1 any_σ) (any_3 any_σ)) --- "LE1" (→ ((le any_1 any_2) any_σ) ((le any_3 any_2) any_σ))]
  [(→ (any_2 any_σ) (any_3 any_σ)) --- "LE2" (→ ((le n any_2) any_σ) ((le n any_3) any_σ))]
  [--- "LE" (→ ((le n_1 n_2) any_σ) (,(truth (<= (term n_1) (term n_2))) any_σ))]
  [(→ (any_1 any_σ) (any_3 any_σ)) --- "LT1" (→ ((lt any_1 any_2) any_σ) ((lt any_3 any_2) any_σ))]
  [(→ (any_2 any_σ) (any_3 any_σ)) --- "LT2" (→ ((lt n any_2) any_σ) ((lt n any_3) any_σ))]
  [--- "LT" (→ ((lt n_1 n_2) any_σ) (,(truth (< (term n_1) (term n_2))) any_σ))]
  [(→ (any_1 any_σ) (any_2 any_σ)) --- "NOT1" (→ ((not any_1) any_σ) ((not any_2) any_σ))]
  [--- "NOT-T" (→ ((not true) any_σ) (false any_σ))]
  [--- "NOT-F" (→ ((not false) any_σ) (true any_σ))]
  [(→ (any_1 any_σ) (any_3 any_σ)) --- "AND1" (→ ((and any_1 any_2) any_σ) ((and any_3 any_2) any_σ))]
  [--- "AND-T" (→ ((and true any) any_σ) (any any_σ))]
  [--- "AND-F" (→ ((and false any) any_σ) (false any_σ))]
  [(→ (any_1 any_σ) (any_3 any_σ)) --- "OR1" (→ ((or any_1 any_2) any_σ) ((or any_3 any_2) any_σ))]
  [--- "OR-T" (→ ((or true any) any_σ) (true any_σ))]
  [--- "OR-F" (→ ((or false any) any_σ) (any any_σ))]
  [--- "SKIP" (→ (skip any_σ) (done any_σ))]
  [(→ (any_1 any_σ) (any_2 any_σ)) --- "ASSGN1" (→ ((set x any_1) any_σ) ((set x any_2) any_σ))]
  [--- "ASSGN" (→ ((set x n) any_σ) (done ,(put (term any_σ) (term x) (term n))))]
  [(→ (any_1 any_σ) (c any_τ)) --- "SEQ1" (→ ((seq any_1 any_2) any_σ) ((seq c any_2) any_τ))]
  [(→ (any_1 any_σ) (done any_τ)) --- "SEQ" (→ ((seq any_1 any_2) any_σ) (any_2 any_τ))]
  [(→ (any_0 any_σ) (any_3 any_σ)) --- "IF1" (→ ((if any_0 any_1 any_2) any_σ) ((if any_3 any_1 any_2) any_σ))]
  [--- "IF-T" (→ ((if true any_1 any_2) any_σ) (any_1 any_σ))]
  [--- "IF-F" (→ ((if false any_1 any_2) any_σ) (any_2 any_σ))]
  [--- "WHILE" (→ ((while any_0 any_1) any_σ) ((if any_0 (seq any_1 (while any_0 any_1)) skip) any_σ))])

(define (rule-names d)
  (cons (derivation-name d) (append-map rule-names (derivation-subs d))))

;; Each next configuration, paired with its derivation's rule names, root first.
(define (successors config)
  (if (eq? (car config) 'done)
      '()
      (for/list ([d (build-derivations (→ ,config any))])
        (cons (third (derivation-term d)) (rule-names d)))))

(module+ main
  (define limit (string->number (vector-ref (current-command-line-arguments) 0)))
  (define sum '(seq (set s 0) (seq (set i 1) (while (le i k) (seq (set s (add s i)) (set i (add i 1)))))))
  (time
   (let loop ([config `(,sum (store (k ,limit)))] [steps 0])
     (match (successors config)
       ['() (printf "~a after ~a steps\n" (second config) steps)]
       [(list next) (loop (car next) (add1 steps))]))))
